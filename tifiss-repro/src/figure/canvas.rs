//! A list of shapes, which plotters draws as SVG or as PNG.

use std::sync::Once;

use base64::prelude::{BASE64_STANDARD, Engine};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::raster::Raster;
use super::units::{Colour, INK, Position, SCALE};
use crate::text::printable;

const FONT: &str = "DejaVu Sans, Verdana, sans-serif";

pub(super) const TEXT_SIZE: f64 = 12.0;

#[derive(Clone, Copy)]
pub(super) enum Align {
    Left,
    Centre,
    Right,
    /// Centred, and running upwards.
    Upright,
}

#[derive(Clone)]
pub(super) enum Shape {
    Line(Vec<Position>, Colour, f64),
    Fill(Vec<Position>, Colour),
    Text(Position, String, Align, f64),
}

#[derive(Clone, Default)]
pub(super) struct Canvas {
    pub size: [f64; 2],
    /// These lie beneath all shapes.
    pub images: Vec<(Position, std::sync::Arc<Raster>)>,
    pub shapes: Vec<Shape>,
}

impl Canvas {
    pub fn new(size: [f64; 2]) -> Self {
        Self {
            size,
            ..Self::default()
        }
    }

    pub fn line(&mut self, points: impl Into<Vec<Position>>, colour: Colour, width: f64) {
        self.shapes.push(Shape::Line(points.into(), colour, width));
    }

    pub fn dashed(&mut self, [from, to]: [Position; 2], colour: Colour, dash: f64) {
        let count = ((to[0] - from[0]).hypot(to[1] - from[1]) / (dash + 3.0))
            .ceil()
            .clamp(1.0, 500.0);
        let at = |step: f64| [0, 1].map(|k| from[k] + (to[k] - from[k]) * step / count);
        (0..count as u32)
            .map(f64::from)
            .for_each(|step| self.line([at(step), at(step + dash / (dash + 3.0))], colour, 1.0));
    }

    pub fn frame(&mut self, [left, top]: Position, [right, bottom]: Position, colour: Colour) {
        let corners = [[left, top], [right, top], [right, bottom], [left, bottom]];
        (0..4).for_each(|k| self.line([corners[k], corners[(k + 1) % 4]], colour, 0.75));
    }

    pub fn fill(&mut self, points: impl Into<Vec<Position>>, colour: Colour) {
        self.shapes.push(Shape::Fill(points.into(), colour));
    }

    /// A regular polygon with a corner at the top. Many corners make a disc.
    pub fn marker(&mut self, at: Position, corners: u32, radius: f64, colour: Colour) {
        self.fill(
            regular(at, corners, radius)
                .take(corners as usize)
                .collect::<Vec<_>>(),
            colour,
        );
    }

    /// The outline of a marker, which hides nothing.
    pub fn ring(&mut self, at: Position, corners: u32, radius: f64, colour: Colour) {
        let points: Vec<_> = regular(at, corners, radius)
            .take(corners as usize + 1)
            .collect();
        points
            .windows(2)
            .for_each(|ends| self.line(ends, colour, 1.5));
    }

    /// Text whose middle is at the given height.
    pub fn text(&mut self, at: Position, text: &str, align: Align, size: f64) {
        self.shapes
            .push(Shape::Text(at, printable(text), align, size));
    }

    pub fn image(&mut self, at: Position, raster: Raster) {
        self.images.push((at, raster.into()));
    }

    /// Copies another canvas to this place, and grows to hold it.
    pub fn place(&mut self, other: &Self, at: Position) {
        let moved = |point: &Position| [point[0] + at[0], point[1] + at[1]];
        self.size = [0, 1].map(|k| self.size[k].max(at[k] + other.size[k]));
        self.images.extend(
            other
                .images
                .iter()
                .map(|(corner, raster)| (moved(corner), raster.clone())),
        );
        self.shapes
            .extend(other.shapes.iter().map(|shape| match shape {
                Shape::Line(points, colour, width) => {
                    Shape::Line(points.iter().map(moved).collect(), *colour, *width)
                }
                Shape::Fill(points, colour) => {
                    Shape::Fill(points.iter().map(moved).collect(), *colour)
                }
                Shape::Text(at, text, align, size) => {
                    Shape::Text(moved(at), text.clone(), *align, *size)
                }
            }));
    }

    pub fn to_png(&self) -> Vec<u8> {
        let mut raster = Raster::new(self.size);
        self.images
            .iter()
            .for_each(|(at, image)| raster.paste(image, device(*at)));
        let size = (raster.width as u32, raster.height as u32);
        // Plotters' font renderer takes the height of a line for the size, where SVG takes that of an em.
        self.draw(
            &BitMapBackend::with_buffer(raster.pixels.as_flattened_mut(), size).into_drawing_area(),
            1.164,
        );
        raster.to_png()
    }

    pub fn to_svg(&self) -> String {
        let (mut drawn, (width, height)) = (String::new(), device(self.size));
        // Plotters divides the size of SVG text by this factor.
        self.draw(
            &SVGBackend::with_string(&mut drawn, (width as u32, height as u32)).into_drawing_area(),
            1.24,
        );
        let image = |(at, raster): &(Position, std::sync::Arc<Raster>)| {
            let ((x, y), png) = (device(*at), BASE64_STANDARD.encode(raster.to_png()));
            let place = format!(
                r#"x="{x}" y="{y}" width="{}" height="{}""#,
                raster.width, raster.height
            );
            format!("<image {place} xlink:href=\"data:image/png;base64,{png}\"/>\n")
        };
        format!(
            "<svg width=\"{}\" height=\"{}\" viewBox=\"0 0 {width} {height}\" stroke-linejoin=\"round\" \
             xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\">\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n{}{}",
            self.size[0],
            self.size[1],
            self.images.iter().map(image).collect::<String>(),
            drawn.split_once('\n').map_or("</svg>\n", |parts| parts.1),
        )
    }

    fn draw<B: DrawingBackend>(&self, area: &DrawingArea<B, Shift>, font_scale: f64) {
        let path = |points: &[Position]| {
            points
                .iter()
                .map(|&point| device(point))
                .collect::<Vec<_>>()
        };
        let rgb = |[red, green, blue]: Colour| RGBColor(red, green, blue);
        for shape in &self.shapes {
            let drawn = match shape {
                Shape::Line(points, colour, width) => area.draw(&PathElement::new(
                    path(points),
                    rgb(*colour).stroke_width((width * SCALE) as u32),
                )),
                Shape::Fill(points, colour) => {
                    area.draw(&Polygon::new(path(points), rgb(*colour).filled()))
                }
                Shape::Text(at, text, align, size) => {
                    let (side, turn) = match align {
                        Align::Left => (HPos::Left, FontTransform::None),
                        Align::Centre => (HPos::Center, FontTransform::None),
                        Align::Right => (HPos::Right, FontTransform::None),
                        Align::Upright => (HPos::Center, FontTransform::Rotate270),
                    };
                    let style = font(size * SCALE * font_scale)
                        .transform(turn)
                        .color(&rgb(INK))
                        .pos(Pos::new(side, VPos::Center));
                    area.draw_text(text, &style, device(*at))
                }
            };
            drawn.expect("drawing to memory with a built-in font cannot fail");
        }
    }
}

fn regular([x, y]: Position, corners: u32, radius: f64) -> impl Iterator<Item = Position> {
    let angles = (0_u32..).map(move |k| std::f64::consts::TAU * f64::from(k) / f64::from(corners));
    angles.map(move |angle| [x + radius * angle.sin(), y - radius * angle.cos()])
}

fn font(size: f64) -> FontDesc<'static> {
    static REGISTER: Once = Once::new();
    REGISTER.call_once(|| {
        assert!(
            plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular())
                .is_ok()
        )
    });
    (FONT, size).into_font()
}

/// The width of a text of the usual size, in points.
pub(super) fn text_width(text: &str) -> f64 {
    font(TEXT_SIZE * SCALE * 1.164)
        .box_size(&printable(text))
        .map_or(0.0, |size| f64::from(size.0) / SCALE)
}

fn device([x, y]: Position) -> (i32, i32) {
    let unit = |value: f64| (value.clamp(-1e4, 1e5) * SCALE).round() as i32;
    (unit(x), unit(y))
}
