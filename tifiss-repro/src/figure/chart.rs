//! Curves and points on two axes.

use super::Figure;
use super::axis::{Axis, Frame, TICKS};
use super::canvas::{Align, Canvas, TEXT_SIZE, text_width};
use super::units::{Colour, GRID, INK, PAPER, Position};
use crate::archive::Run;
use crate::error::{Error, Result};

/// Okabe and Ito's colours, which readers with any colour blindness can tell apart.
const PALETTE: [Colour; 6] = [
    [0, 114, 178],
    [213, 94, 0],
    [0, 158, 115],
    [204, 121, 167],
    [230, 159, 0],
    [86, 180, 233],
];
/// The corners and the radius of each series' marker, so that colour is not the only cue.
const MARKERS: [(u32, f64); 4] = [(20, 2.5), (3, 3.6), (4, 3.3), (5, 3.0)];
const PLOT: [f64; 2] = [350.0, 280.0];
const LINE_HEIGHT: f64 = 17.0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Style {
    Curve,
    Scatter,
    Highlight,
    Guide,
}

#[derive(Clone, Debug)]
struct Series {
    label: String,
    points: Vec<[f64; 2]>,
    style: Style,
}

/// A chart of columns of runs, or of any points.
#[derive(Clone, Debug)]
pub struct Chart {
    labels: [String; 2],
    is_log: [bool; 2],
    series: Vec<Series>,
    y_range: Option<[f64; 2]>,
}

impl Chart {
    /// A chart with these axis labels, and for each axis whether it is logarithmic.
    pub fn new(x_label: &str, y_label: &str, is_log: [bool; 2]) -> Self {
        Self {
            labels: [x_label.into(), y_label.into()],
            is_log,
            series: Vec::new(),
            y_range: None,
        }
    }

    /// Estimates against degrees of freedom, on logarithmic axes.
    pub fn convergence() -> Self {
        Self::new("degrees of freedom", "error estimate", [true; 2])
    }

    /// A run's estimates and true error, with a guide for its [best rate](Run::best_rate).
    pub fn of_run(run: &Run) -> Result<Self> {
        Ok(Self::estimates(run)?.rate(run.best_rate()))
    }

    /// A run's estimates, and its true error if it has one.
    pub fn estimates(run: &Run) -> Result<Self> {
        let columns = [
            "estimate",
            "primal_estimate",
            "dual_estimate",
            "spatial_estimate",
            "parametric_estimate",
            "error",
        ];
        let mut present = columns
            .into_iter()
            .filter(|column| run.iterations().has(column));
        present.try_fold(Self::convergence(), |chart, column| {
            chart.curve(&column.replace('_', " "), run, column)
        })
    }

    /// A run's effectivity against degrees of freedom.
    pub fn effectivity(run: &Run) -> Result<Self> {
        if !run.iterations().has("effectivity") {
            return Err(Error::input(
                run,
                "the run has no true error; give its experiment `problem.exact` or a `reference`",
            ));
        }
        Self::new("degrees of freedom", "effectivity index", [true, false]).curve(
            "",
            run,
            "effectivity",
        )
    }

    /// The final dofs and estimate of each tie order of an ensemble.
    pub fn spread(ensemble: &Run) -> Result<Self> {
        if !ensemble.is_ensemble() {
            return Err(Error::input(
                ensemble,
                "the run is no ensemble of tie orders; make one with `tifiss-repro ties`",
            ));
        }
        let points = ensemble.iterations().pairs("dofs", "estimate")?;
        Ok(
            Self::new("final degrees of freedom", "final estimate", [false; 2]).with(
                &format!("{} tie orders", points.len()),
                points,
                Style::Scatter,
            ),
        )
    }

    /// Adds a column of a run against its dofs.
    pub fn curve(self, label: &str, run: &Run, column: &str) -> Result<Self> {
        Ok(self.line(label, run.iterations().pairs("dofs", column)?))
    }

    /// Adds a curve through any points.
    pub fn line(self, label: &str, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.with(label, points.into_iter().collect(), Style::Curve)
    }

    /// Adds one point, which stands out.
    pub fn point(self, label: &str, point: [f64; 2]) -> Self {
        self.with(label, vec![point], Style::Highlight)
    }

    /// Adds a dashed guide with this slope on logarithmic axes, just below the first curve.
    pub fn rate(self, slope: f64) -> Self {
        self.rate_below(0, slope)
    }

    pub(crate) fn rate_below(self, curve: usize, slope: f64) -> Self {
        let points = self
            .series
            .get(curve)
            .map_or(&[][..], |series| &series.points);
        let [first, .., last] = points else {
            return self;
        };
        let start = first[0] * (last[0] / first[0]).powf(0.35);
        let height = points
            .iter()
            .filter(|point| point[0] >= start)
            .map(|&[x, y]| y / x.powf(slope))
            .fold(f64::MAX, f64::min);
        let denominator =
            (1..=4).find(|&d| (slope * f64::from(d) - (slope * f64::from(d)).round()).abs() < 1e-9);
        let label = match denominator {
            Some(d @ 2..) => format!("slope {}/{d}", (slope * f64::from(d)).round()),
            _ => format!("slope {slope}"),
        };
        let guide = [start, last[0]].map(|x| [x, 0.55 * height * x.powf(slope)]);
        self.with(&label.replace('-', "−"), guide.into(), Style::Guide)
    }

    /// Makes the vertical axis reach at least this far.
    pub fn y_range(self, low: f64, high: f64) -> Self {
        Self {
            y_range: Some([low, high]),
            ..self
        }
    }

    fn with(mut self, label: &str, mut points: Vec<[f64; 2]>, style: Style) -> Self {
        points.retain(|point| {
            (0..2).all(|k| point[k].is_finite() && (point[k] > 0.0 || !self.is_log[k]))
        });
        self.series.push(Series {
            label: label.chars().take(40).collect(),
            points,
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
        let y_values = values(1).chain(self.y_range.into_iter().flatten());
        let axes = [
            Axis::around(values(0), self.is_log[0], 0.05),
            Axis::around(y_values, self.is_log[1], 0.05),
        ];
        let frame = Frame {
            axes,
            corner: [axes[1].label_width(TICKS) + 34.0, 10.0],
            size: PLOT,
        };
        let mut canvas = Canvas::new([frame.corner[0] + PLOT[0] + 24.0, PLOT[1] + 56.0]);
        frame.draw(&mut canvas, true);
        canvas.text(
            [frame.at([0.5, 0.0])[0], PLOT[1] + 44.0],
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
        let positions: Vec<Vec<_>> = self
            .series
            .iter()
            .map(|series| series.points.iter().map(|&p| frame.position(p)).collect())
            .collect();
        (0..self.series.len())
            .for_each(|k| self.draw(&mut canvas, k, &positions[k], &positions[k]));
        if positions.iter().all(Vec::is_empty) {
            canvas.text(
                frame.at([0.5, 0.5]),
                "no value can be shown on these axes",
                Align::Centre,
                TEXT_SIZE,
            );
        }
        let guides = positions
            .iter()
            .zip(&self.series)
            .filter(|entry| entry.1.style == Style::Guide)
            .flat_map(|entry| entry.0.windows(2));
        let along = |ends: &[Position], step: u8| {
            [0, 1].map(|k| ends[0][k] + (ends[1][k] - ends[0][k]) * f64::from(step) / 10.0)
        };
        let on_guides = guides.flat_map(|ends| (1..10).map(move |step| along(ends, step)));
        self.legend(
            &mut canvas,
            &frame,
            &positions
                .iter()
                .flatten()
                .copied()
                .chain(on_guides)
                .collect::<Vec<_>>(),
        );
        Figure(canvas)
    }

    /// Draws series `k` as a path with markers.
    fn draw(&self, canvas: &mut Canvas, k: usize, path: &[Position], markers: &[Position]) {
        let style = self.series[k].style;
        let rank = self.series[..k]
            .iter()
            .filter(|other| (other.style == Style::Guide) == (style == Style::Guide))
            .count();
        let (colour, (corners, radius)) =
            (PALETTE[rank % PALETTE.len()], MARKERS[rank % MARKERS.len()]);
        match style {
            Style::Guide => {
                return path
                    .windows(2)
                    .for_each(|ends| canvas.dashed([ends[0], ends[1]], INK, [7.0, 2.0][rank % 2]));
            }
            Style::Curve => path
                .windows(2)
                .for_each(|ends| canvas.line(ends, colour, 1.25)),
            Style::Highlight => {
                return markers
                    .iter()
                    .for_each(|&at| canvas.ring(at, corners, 2.3 * radius, colour));
            }
            Style::Scatter => {}
        }
        markers
            .iter()
            .for_each(|&at| canvas.marker(at, corners, radius, colour));
    }

    /// Puts the legend at the corner or side where it hides least.
    fn legend(&self, canvas: &mut Canvas, frame: &Frame, points: &[Position]) {
        let entries: Vec<_> = self
            .series
            .iter()
            .enumerate()
            .filter(|(_, series)| !series.label.is_empty() && !series.points.is_empty())
            .collect();
        let Some(widest) = entries
            .iter()
            .map(|entry| text_width(&entry.1.label))
            .reduce(f64::max)
        else {
            return;
        };
        let size = [widest + 46.0, entries.len() as f64 * LINE_HEIGHT + 8.0];
        let corner = |side: [f64; 2]| {
            [0, 1].map(|k| frame.corner[k] + 7.0 + side[k] * (PLOT[k] - size[k] - 14.0))
        };
        let hidden = |at: &Position| {
            points
                .iter()
                .filter(|point| (0..2).all(|k| (-8.0..size[k] + 8.0).contains(&(point[k] - at[k]))))
                .count()
        };
        let [left, top] = [
            [0.0, 1.0],
            [1.0, 0.0],
            [1.0, 1.0],
            [0.0, 0.0],
            [1.0, 0.5],
            [0.0, 0.5],
            [0.5, 0.0],
            [0.5, 1.0],
        ]
        .map(corner)
        .into_iter()
        .min_by_key(hidden)
        .unwrap_or_default();
        let [right, bottom] = [left + size[0], top + size[1]];
        canvas.fill(
            [[left, top], [right, top], [right, bottom], [left, bottom]],
            PAPER,
        );
        canvas.frame([left, top], [right, bottom], GRID);
        for (row, (k, series)) in entries.into_iter().enumerate() {
            let y = top + 4.0 + (row as f64 + 0.5) * LINE_HEIGHT;
            self.draw(
                canvas,
                k,
                &[[left + 6.0, y], [left + 32.0, y]],
                &[[left + 19.0, y]],
            );
            canvas.text([left + 38.0, y], &series.label, Align::Left, TEXT_SIZE);
        }
    }

    /// Shows the chart in a notebook.
    pub fn evcxr_display(&self) {
        self.figure().evcxr_display();
    }
}
