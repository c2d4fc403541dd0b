//! A canvas as a PDF page, with the glyphs of its text embedded.

use miniz_oxide::deflate::compress_to_vec_zlib;
use pdf_writer::types::{
    CidFontType, FontFlags, LineCapStyle, LineJoinStyle, SystemInfo, UnicodeCmap,
};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str};
use subsetter::GlyphRemapper;
use ttf_parser::{Face, GlyphId};

use super::canvas::{Align, Canvas, Shape};
use super::raster::Raster;
use super::units::{Colour, INK, Position, SCALE};

const FONT: Name = Name(b"F");
/// Six capitals mark a subset.
const FONT_NAME: Name = Name(b"TIFISS+DejaVuSans");
const IDENTITY: SystemInfo = SystemInfo {
    registry: Str(b"Adobe"),
    ordering: Str(b"Identity"),
    supplement: 0,
};
/// How far the baseline lies below the middle of a text, in ems.
const BASELINE: f64 = 0.33;

/// The file has no date, so the same figure gives the same bytes.
pub(super) fn write(canvas: &Canvas) -> Vec<u8> {
    let (mut pdf, mut next) = (Pdf::new(), Ref::new(1));
    pdf.set_version(1, 4);
    let [catalog, tree, page, contents] = [(); 4].map(|()| next.bump());
    let mut drawing = Drawing {
        content: Content::new(),
        height: canvas.size[1],
        glyphs: Glyphs::new(),
    };
    drawing
        .content
        .set_line_cap(LineCapStyle::RoundCap)
        .set_line_join(LineJoinStyle::RoundJoin);

    let mut images = Vec::new();
    for (at, raster) in &canvas.images {
        match &raster.lines {
            Some((ends, colour, width)) => {
                let moved: Vec<_> = ends
                    .iter()
                    .map(|end| [at[0] + end[0], at[1] + end[1]])
                    .collect();
                drawing.stroke(moved.chunks(2), *colour, *width);
            }
            None => {
                let (name, id) = (format!("I{}", images.len()), next.bump());
                embed(&mut pdf, id, raster);
                drawing.image(&name, *at, raster);
                images.push((name, id));
            }
        }
    }
    canvas.shapes.iter().for_each(|shape| drawing.shape(shape));

    let font = drawing.glyphs.embed(&mut pdf, &mut next);
    pdf.stream(contents, &compressed(&drawing.content.finish()))
        .filter(Filter::FlateDecode);
    pdf.catalog(catalog).pages(tree);
    pdf.pages(tree).kids([page]).count(1);
    let mut page = pdf.page(page);
    page.media_box(Rect::new(
        0.0,
        0.0,
        canvas.size[0] as f32,
        canvas.size[1] as f32,
    ))
    .parent(tree)
    .contents(contents);
    let mut resources = page.resources();
    resources.fonts().pair(FONT, font);
    resources
        .x_objects()
        .pairs(images.iter().map(|(name, id)| (Name(name.as_bytes()), *id)));
    resources.finish();
    page.finish();
    pdf.finish()
}

fn compressed(bytes: &[u8]) -> Vec<u8> {
    compress_to_vec_zlib(bytes, 6)
}

fn embed(pdf: &mut Pdf, id: Ref, raster: &Raster) {
    let pixels = compressed(raster.pixels.as_flattened());
    let mut image = pdf.image_xobject(id, &pixels);
    image.filter(Filter::FlateDecode);
    image
        .width(raster.width as i32)
        .height(raster.height as i32)
        .bits_per_component(8);
    image.color_space().device_rgb();
}

struct Drawing {
    content: Content,
    height: f64,
    glyphs: Glyphs,
}

impl Drawing {
    /// PDF counts upwards. Hundredths of a point keep the file short.
    fn place(&self, [x, y]: Position) -> [f32; 2] {
        [x, self.height - y].map(|value| ((value.clamp(-1e4, 1e5) * 100.0).round() / 100.0) as f32)
    }

    fn path(&mut self, points: &[Position]) {
        for (k, &point) in points.iter().enumerate() {
            let [x, y] = self.place(point);
            if k == 0 {
                self.content.move_to(x, y)
            } else {
                self.content.line_to(x, y)
            };
        }
    }

    fn stroke<'a>(
        &mut self,
        paths: impl Iterator<Item = &'a [Position]>,
        colour: Colour,
        width: f64,
    ) {
        let [red, green, blue] = shares(colour);
        self.content
            .set_stroke_rgb(red, green, blue)
            .set_line_width(width as f32);
        for points in paths {
            self.path(points);
            self.content.stroke();
        }
    }

    fn image(&mut self, name: &str, at: Position, raster: &Raster) {
        let [width, height] = [raster.width, raster.height].map(|pixels| pixels as f64 / SCALE);
        let [x, y] = self.place([at[0], at[1] + height]);
        let placed =
            self.content
                .save_state()
                .transform([width as f32, 0.0, 0.0, height as f32, x, y]);
        placed.x_object(Name(name.as_bytes())).restore_state();
    }

    fn shape(&mut self, shape: &Shape) {
        match shape {
            Shape::Line(points, colour, width) => {
                self.stroke(std::iter::once(&points[..]), *colour, *width)
            }
            Shape::Fill(points, colour) => {
                let [red, green, blue] = shares(*colour);
                self.content.set_fill_rgb(red, green, blue);
                self.path(points);
                self.content.fill_nonzero();
            }
            Shape::Text([x, y], text, align, size) => {
                let (codes, ems) = self.glyphs.encode(text);
                let (width, drop) = (ems * size, BASELINE * size);
                let ([cos, sin], start) = match align {
                    Align::Left => ([1.0, 0.0], [*x, y + drop]),
                    Align::Centre => ([1.0, 0.0], [x - width / 2.0, y + drop]),
                    Align::Right => ([1.0, 0.0], [x - width, y + drop]),
                    Align::Upright => ([0.0, 1.0], [x + drop, y + width / 2.0]),
                };
                let ([x, y], [red, green, blue]) = (self.place(start), shares(INK));
                self.content
                    .set_fill_rgb(red, green, blue)
                    .begin_text()
                    .set_font(FONT, *size as f32);
                self.content
                    .set_text_matrix([cos, sin, -sin, cos, x, y])
                    .show(Str(&codes))
                    .end_text();
            }
        }
    }
}

fn shares(colour: Colour) -> [f32; 3] {
    colour.map(|channel| (f32::from(channel) / 0.255).round() / 1000.0)
}

/// The glyphs that a page uses.
struct Glyphs {
    face: Face<'static>,
    used: GlyphRemapper,
    characters: std::collections::BTreeMap<u16, char>,
}

impl Glyphs {
    fn new() -> Self {
        let face = Face::parse(dejavu::sans::regular(), 0).expect("the built-in font is sound");
        Self {
            face,
            used: GlyphRemapper::new(),
            characters: Default::default(),
        }
    }

    /// In ems.
    fn advance(&self, glyph: u16) -> f64 {
        f64::from(self.face.glyph_hor_advance(GlyphId(glyph)).unwrap_or(0))
            / f64::from(self.face.units_per_em())
    }

    /// A text's codes, and its width in ems.
    fn encode(&mut self, text: &str) -> (Vec<u8>, f64) {
        let (mut codes, mut width) = (Vec::new(), 0.0);
        for character in text.chars() {
            let glyph = self.face.glyph_index(character).map_or(0, |glyph| glyph.0);
            let code = self.used.remap(glyph);
            self.characters.insert(code, character);
            codes.extend(code.to_be_bytes());
            width += self.advance(glyph);
        }
        (codes, width)
    }

    fn embed(&self, pdf: &mut Pdf, next: &mut Ref) -> Ref {
        let [font, glyphs, descriptor, program, unicode] = [(); 5].map(|()| next.bump());
        pdf.type0_font(font)
            .base_font(FONT_NAME)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(glyphs)
            .to_unicode(unicode);
        pdf.cid_font(glyphs)
            .subtype(CidFontType::Type2)
            .base_font(FONT_NAME)
            .system_info(IDENTITY)
            .font_descriptor(descriptor)
            .cid_to_gid_map_predefined(Name(b"Identity"))
            .widths()
            .consecutive(
                0,
                self.used
                    .remapped_gids()
                    .map(|glyph| 1000.0 * self.advance(glyph) as f32),
            );

        let units = |value: i16| 1000.0 * f32::from(value) / f32::from(self.face.units_per_em());
        let bounds = self.face.global_bounding_box();
        pdf.font_descriptor(descriptor)
            .name(FONT_NAME)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(
                units(bounds.x_min),
                units(bounds.y_min),
                units(bounds.x_max),
                units(bounds.y_max),
            ))
            .italic_angle(0.0)
            .ascent(units(self.face.ascender()))
            .descent(units(self.face.descender()))
            .cap_height(units(
                self.face.capital_height().unwrap_or(self.face.ascender()),
            ))
            .stem_v(90.0)
            .font_file2(program);
        let subset = subsetter::subset(dejavu::sans::regular(), 0, &self.used)
            .expect("the built-in font is sound");
        pdf.stream(program, &compressed(&subset))
            .filter(Filter::FlateDecode);

        let mut map = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        self.characters
            .iter()
            .for_each(|(&code, &character)| map.pair(code, character));
        pdf.cmap(unicode, &map.finish());
        font
    }
}
