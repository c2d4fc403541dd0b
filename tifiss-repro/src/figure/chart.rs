//! Curves and points on two axes.

use super::Figure;
use super::axis::{Axis, Frame, TICKS};
use super::canvas::{Align, Canvas, TEXT_SIZE};
use super::clip;
use super::legend::Legend;
use super::series::{Series, Style};
use super::units::checked_size;
use crate::error::Result;
use crate::table::fitted_rate;

/// A chart of columns of runs, or of any points.
#[derive(Clone, Debug)]
pub struct Chart {
    labels: [String; 2],
    is_log: [bool; 2],
    series: Vec<Series>,
    y_range: Option<[f64; 2]>,
    /// The axes that have limits.
    fixed: [Option<Axis>; 2],
    /// Whether the horizontal axis has whole numbers only.
    is_counting: bool,
    legend: Legend,
    size: [f64; 2],
}

impl Chart {
    /// A chart with these axis labels, and for each axis whether it is logarithmic.
    pub fn new(x_label: &str, y_label: &str, is_log: [bool; 2]) -> Self {
        Self {
            labels: [x_label.into(), y_label.into()],
            is_log,
            series: Vec::new(),
            y_range: None,
            fixed: [None; 2],
            is_counting: false,
            legend: Legend::default(),
            size: [350.0, 280.0],
        }
    }

    /// Adds a curve through any points.
    pub fn line(self, label: &str, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.with(label, points, Style::Curve)
    }

    /// Adds a dashed curve in the colour of the last one, such as the true error beside an estimate. All that have
    /// the same label share one entry of the legend.
    pub fn dashed(self, label: &str, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.with(label, points, Style::Companion)
    }

    /// Adds points without a curve.
    pub fn scatter(self, label: &str, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.with(label, points, Style::Scatter)
    }

    /// Adds one point, which stands out.
    pub fn point(self, label: &str, point: [f64; 2]) -> Self {
        self.with(label, [point], Style::Highlight)
    }

    /// Adds bars that rise from 0, each with its left and right end and its height. The axes must be linear.
    pub(super) fn bars(self, label: &str, bars: impl Iterator<Item = ([f64; 2], f64)>) -> Self {
        let corners = bars.flat_map(|([left, right], height)| [[left, 0.0], [right, height]]);
        self.with(label, corners, Style::Bars)
    }

    pub(super) fn whiskers(self, label: &str, ends: impl Iterator<Item = [[f64; 2]; 2]>) -> Self {
        self.with(label, ends.flatten(), Style::Whiskers)
    }

    pub(super) fn counting(self) -> Self {
        Self {
            is_counting: true,
            ..self
        }
    }

    /// Adds a dashed guide with this slope on logarithmic axes, just below the curves that follow it most nearly.
    pub fn rate(self, slope: f64) -> Self {
        let curves = self
            .series
            .iter()
            .filter(|series| series.style != Style::Guide && series.points.len() > 1);
        let miss = |series: &Series| {
            let [x, y] =
                [0, 1].map(|k| Vec::from_iter(series.points.iter().map(|point| Some(point[k]))));
            fitted_rate(&x, &y).map_or(1e9, |rate| (rate - slope).abs())
        };
        let least = curves.clone().map(miss).fold(f64::MAX, f64::min);
        let points = curves
            .filter(|series| miss(series) <= least + 0.1 * slope.abs())
            .flat_map(|series| &series.points);
        let [first, last] = [f64::min, f64::max].map(|pick| {
            points
                .clone()
                .map(|point| point[0])
                .reduce(pick)
                .unwrap_or(f64::NAN)
        });
        let start = first * (last / first).powf(0.35);
        let height = points
            .filter(|point| point[0] >= start)
            .map(|&[x, y]| y / x.powf(slope))
            .fold(f64::NAN, f64::min);
        let denominator =
            (1..=4).find(|&d| (slope * f64::from(d) - (slope * f64::from(d)).round()).abs() < 1e-9);
        let label = match denominator {
            Some(d @ 2..) => format!("slope {}/{d}", (slope * f64::from(d)).round()),
            _ => format!("slope {}", (slope * 1e3).round() / 1e3),
        };
        self.with(
            &label.replace('-', "−"),
            [start, last].map(|x| [x, 0.55 * height * x.powf(slope)]),
            Style::Guide,
        )
    }

    /// Makes the vertical axis reach at least this far.
    pub fn y_range(self, low: f64, high: f64) -> Self {
        Self {
            y_range: Some([low, high]),
            ..self
        }
    }

    /// Makes the horizontal axis end here, and cuts off what lies beyond.
    pub fn x_limits(mut self, low: f64, high: f64) -> Result<Self> {
        self.fixed[0] = Some(Axis::between("x_limits", [low, high], self.is_log[0])?);
        Ok(self)
    }

    /// The same for the vertical axis.
    pub fn y_limits(mut self, low: f64, high: f64) -> Result<Self> {
        self.fixed[1] = Some(Axis::between("y_limits", [low, high], self.is_log[1])?);
        Ok(self)
    }

    /// Sets the label of the horizontal axis.
    pub fn x_label(mut self, label: &str) -> Self {
        self.labels[0] = label.into();
        self
    }

    /// Sets the label of the vertical axis.
    pub fn y_label(mut self, label: &str) -> Self {
        self.labels[1] = label.into();
        self
    }

    /// Sets where the legend stands.
    pub fn legend(self, legend: Legend) -> Self {
        Self { legend, ..self }
    }

    /// Sets the size of the frame in points; 350 by 280 by default. Text has 12 points.
    pub fn size(self, width: f64, height: f64) -> Result<Self> {
        Ok(Self {
            size: checked_size([width, height])?,
            ..self
        })
    }

    pub(super) fn is_log_log(&self) -> bool {
        self.is_log == [true; 2]
    }

    fn with(
        mut self,
        label: &str,
        points: impl IntoIterator<Item = [f64; 2]>,
        style: Style,
    ) -> Self {
        let is_shown = |point: &[f64; 2]| {
            (0..2).all(|k| point[k].is_finite() && (point[k] > 0.0 || !self.is_log[k]))
        };
        let alike = self.series.iter().filter(|other| {
            other.style != Style::Companion
                && (other.style == Style::Guide) == (style == Style::Guide)
        });
        self.series.push(Series {
            label: label.chars().take(80).collect(),
            points: points.into_iter().filter(is_shown).collect(),
            rank: alike
                .count()
                .checked_sub(usize::from(style == Style::Companion)),
            style,
        });
        self
    }

    /// The chart, drawn.
    pub fn figure(&self) -> Figure {
        let values = |k: usize| {
            self.series
                .iter()
                .flat_map(move |series| series.points.iter().map(move |point| point[k]))
        };
        let more = |k: usize| self.y_range.filter(|_| k == 1).into_iter().flatten();
        let mut axes = [0, 1].map(|k| {
            self.fixed[k]
                .unwrap_or_else(|| Axis::around(values(k).chain(more(k)), self.is_log[k], 0.05))
        });
        axes[0].is_counting = self.is_counting;
        let frame = Frame {
            axes,
            corner: [axes[1].label_width(TICKS) + 34.0, 10.0],
            size: self.size,
        };
        let mut canvas = Canvas::new([frame.corner[0] + self.size[0] + 24.0, self.size[1] + 56.0]);
        frame.draw(&mut canvas, true);
        canvas.text(
            [frame.at([0.5, 0.0])[0], self.size[1] + 44.0],
            &self.labels[0],
            Align::Centre,
            TEXT_SIZE,
        );
        canvas.text(
            [12.0, frame.at([0.0, 0.5])[1]],
            &self.labels[1],
            Align::Upright,
            TEXT_SIZE,
        );

        let (window, mut busy) = (
            [0, 1].map(|k| {
                [
                    frame.corner[k] - 0.01,
                    frame.corner[k] + self.size[k] + 0.01,
                ]
            }),
            Vec::new(),
        );
        for series in &self.series {
            let mut markers: Vec<_> = series
                .points
                .iter()
                .map(|&point| frame.position(point))
                .collect();
            let cut = |ends: &[[f64; 2]]| clip::segment(window, [ends[0], ends[1]]);
            let inside = |at: [f64; 2]| [0, 1].map(|k| at[k].clamp(window[k][0], window[k][1]));
            let lines: Vec<_> = match series.style {
                Style::Scatter | Style::Highlight => Vec::new(),
                Style::Curve | Style::Companion | Style::Guide => {
                    markers.windows(2).filter_map(cut).collect()
                }
                Style::Whiskers => markers.chunks_exact(2).filter_map(cut).collect(),
                Style::Bars => (markers.chunks_exact(2))
                    .map(|corners| [inside(corners[0]), inside(corners[1])])
                    .filter(|[from, to]| from[0] < to[0] && to[1] < from[1])
                    .collect(),
            };
            markers.retain(|&at| clip::holds(window, at));
            series.draw(&mut canvas, &lines, &markers);
            let along = |&[from, to]: &[[f64; 2]; 2]| {
                (0..=20).map(move |step| {
                    [0, 1].map(|k| from[k] + (to[k] - from[k]) * f64::from(step) / 20.0)
                })
            };
            busy.extend(lines.iter().flat_map(along).chain(markers));
        }
        if busy.is_empty() {
            canvas.text(
                frame.at([0.5, 0.5]),
                "no value can be shown on these axes",
                Align::Centre,
                TEXT_SIZE,
            );
        }
        self.legend
            .draw(&mut canvas, &frame, &self.entries(), &busy);
        Figure(canvas)
    }

    /// The series that the legend lists: first those with markers, and dashed curves of one label once and in black.
    fn entries(&self) -> Vec<Series> {
        let mut entries: Vec<Series> = Vec::new();
        for series in self
            .series
            .iter()
            .filter(|series| !series.label.is_empty() && !series.points.is_empty())
        {
            match entries.iter_mut().find(|other| {
                other.style == Style::Companion
                    && series.style == other.style
                    && series.label == other.label
            }) {
                Some(shared) => shared.rank = None,
                None => entries.push(series.clone()),
            }
        }
        entries.sort_by_key(|series| (series.style == Style::Guide, series.rank.is_none()));
        entries
    }

    /// Shows the chart in a notebook.
    pub fn evcxr_display(&self) {
        self.figure().evcxr_display();
    }
}
