//! Figures, drawn from the archive alone. `plot`, `report` and the notebooks all use this code.

mod axis;
mod canvas;
mod chart;
mod clip;
mod deformed;
mod distribution;
mod facets;
mod field;
mod legend;
#[cfg(feature = "engine")]
mod patterns;
mod pdf;
mod plot;
mod raster;
mod runs;
mod series;
mod surface;
mod units;
mod view;

use std::fmt;
use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine};

pub use chart::Chart;
pub use legend::Legend;
pub use plot::{Kind, Plot, Scale};
pub use view::View;

use crate::error::{Error, Result};
use crate::file::write_file;
use crate::text;
use canvas::{Align, Canvas, TEXT_SIZE, text_width};

/// A drawing, to be saved as SVG, PDF or PNG or shown in a notebook. Make one from a [`Chart`] or a
/// [`Snapshot`](crate::Snapshot), and arrange several in rows, columns or a grid.
#[derive(Clone)]
pub struct Figure(Canvas);

impl Figure {
    /// Figures side by side.
    pub fn row(figures: impl IntoIterator<Item = Self>) -> Self {
        let mut canvas = Canvas::default();
        figures
            .into_iter()
            .for_each(|figure| canvas.place(&figure.0, [canvas.size[0].ceil(), 0.0]));
        Self(canvas)
    }

    /// Figures one below the other, centred.
    pub fn column(figures: impl IntoIterator<Item = Self>) -> Self {
        let figures: Vec<_> = figures.into_iter().collect();
        let mut canvas = Canvas::new([
            figures
                .iter()
                .map(|figure| figure.0.size[0])
                .fold(0.0, f64::max),
            0.0,
        ]);
        for figure in figures {
            canvas.place(
                &figure.0,
                [
                    ((canvas.size[0] - figure.0.size[0]) / 2.0).floor(),
                    canvas.size[1].ceil(),
                ],
            );
        }
        Self(canvas)
    }

    /// Figures in rows of so many. By default up to three stand in one row, and more make the grid about square.
    pub fn grid(figures: impl IntoIterator<Item = Self>, columns: Option<usize>) -> Self {
        let figures: Vec<_> = figures.into_iter().collect();
        let count = figures.len();
        let columns = columns
            .unwrap_or(if count <= 3 {
                3
            } else {
                (count - 1).isqrt() + 1
            })
            .clamp(1, count.max(1));
        let widest = |column: usize| {
            figures
                .iter()
                .skip(column)
                .step_by(columns)
                .map(|own| own.0.size[0].ceil())
                .fold(0.0, f64::max)
        };
        let (widths, mut canvas): (Vec<_>, _) =
            ((0..columns).map(widest).collect(), Canvas::default());
        for row in figures.chunks(columns) {
            let (mut left, top) = (0.0, canvas.size[1].ceil());
            for (figure, width) in row.iter().zip(&widths) {
                canvas.place(
                    &figure.0,
                    [left + ((width - figure.0.size[0]) / 2.0).floor(), top],
                );
                left += width;
            }
        }
        Self(canvas)
    }

    /// Puts a title above the figure.
    pub fn title(self, title: &str) -> Self {
        let title: String = title.chars().take(120).collect();
        let mut heading = Canvas::new([1.1 * text_width(&title) + 16.0, 24.0]);
        heading.text(
            [heading.size[0] / 2.0, 14.0],
            &title,
            Align::Centre,
            1.1 * TEXT_SIZE,
        );
        Self::column([Self(heading), self])
    }

    /// The figure as a PNG file, with two pixels to the point.
    pub fn to_png(&self) -> Vec<u8> {
        self.0.to_png()
    }

    /// The figure as an SVG file. Fields and large meshes are embedded as pixels, so that it stays small.
    pub fn to_svg(&self) -> String {
        self.0.to_svg()
    }

    /// The figure as a PDF file. Fields, and meshes of over 100,000 triangles, are pixels; all else is vectors.
    pub fn to_pdf(&self) -> Vec<u8> {
        pdf::write(&self.0)
    }

    /// Writes an SVG, a PDF or a PNG file, by the path's ending.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        match &*path
            .extension()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase()
        {
            "svg" => write_file(path, self.to_svg()),
            "pdf" => write_file(path, self.to_pdf()),
            "png" => write_file(path, self.to_png()),
            _ => Err(Error::input(
                path.display(),
                "a figure's file must end in .pdf, .svg or .png",
            )),
        }
    }

    /// Shows the figure in a notebook, as PNG.
    pub fn evcxr_display(&self) {
        text::display("image/png", &BASE64_STANDARD.encode(self.to_png()));
    }

    /// An HTML image that holds its own pixels.
    #[cfg(feature = "engine")]
    pub(crate) fn to_html(&self, description: &str) -> String {
        let (width, png) = (
            self.0.size[0].round(),
            BASE64_STANDARD.encode(self.to_png()),
        );
        format!(
            "<img width=\"{width}\" alt=\"{}\" src=\"data:image/png;base64,{png}\">",
            text::escape_html(description)
        )
    }
}

impl fmt::Debug for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "a figure of {:.0} × {:.0} points",
            self.0.size[0], self.0.size[1]
        )
    }
}
