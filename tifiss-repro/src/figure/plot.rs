//! What to draw of some runs: the options that `plot`, paper files and the library share.

use serde::Deserialize;

use super::Figure;
use super::chart::Chart;
use super::legend::Legend;
use super::runs::ESTIMATES;
use super::view::View;
use crate::archive::{Run, Selection};
use crate::error::{Error, Result};

/// A figure has at most this many panels.
const MOST_PANELS: usize = 36;

/// What a figure shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "engine", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Kind {
    /// Columns against another; by default estimates and true errors against dofs
    Convergence,
    /// The estimate over the true error
    Effectivity,
    /// The outcomes of an ensemble of tie orders
    Spread,
    /// The triangles
    Mesh,
    /// The solution; of an elastic body, the length of its displacement
    Solution,
    /// The mean of a random solution
    Mean,
    /// Its variance
    Variance,
    /// The dual solution of a goal
    Dual,
    /// The weight of a goal
    Weight,
    /// The error indicators
    Indicators,
    /// The unknowns of each index of a multilevel run
    Levels,
    /// The probability density of each probe and of the goal
    Density,
    /// Their Sobol indices
    Sobol,
    /// The points of collocation
    Grid,
    /// An elastic body in its deformed shape
    Deformed,
    /// Its displacement along x
    DisplacementX,
    /// Its displacement along y
    DisplacementY,
    /// Its von Mises stress
    VonMises,
    /// Its normal stress along x
    StressXx,
    /// Its normal stress along y
    StressYy,
    /// Its shear stress
    StressXy,
    /// Its normal stress across the plane
    StressZz,
}

impl std::fmt::Display for Kind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        for (place, letter) in format!("{self:?}").char_indices() {
            let dash = if place > 0 && letter.is_uppercase() {
                "-"
            } else {
                ""
            };
            write!(f, "{dash}{}", letter.to_ascii_lowercase())?;
        }
        Ok(())
    }
}

/// The scale of an axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "engine", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Scale {
    /// Logarithmic
    Log,
    /// Linear
    Linear,
}

/// A description of a figure. Whatever is left out has a default.
///
/// ```no_run
/// use tifiss_repro::{Archive, Plot};
///
/// let mut plot = Plot::default();
/// (plot.x, plot.y) = (Some("seconds".into()), vec!["error".into()]);
/// plot.draw(&Archive::at("results").selection(&["theta-sweep"])?)?.save("time.pdf")?;
/// # Ok::<(), tifiss_repro::Error>(())
/// ```
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Plot {
    /// By default the convergence, or the spread of an ensemble.
    pub kind: Option<Kind>,
    /// The title of each panel. `{label}` stands for the run's label, and `{iteration}` and `{triangles}` for those
    /// of a snapshot. An empty one is left out.
    pub title: Option<String>,
    /// The width and the height of each panel's frame, in points.
    pub size: Option<[f64; 2]>,
    /// How many panels stand in a row.
    pub columns: Option<usize>,
    /// The column along the horizontal axis; any of [`Run::timed_iterations`].
    pub x: Option<String>,
    /// The columns along the vertical axis. For a density or Sobol indices, the results, such as `probe_1`. A grid has
    /// a parameter here, and one for `x`.
    pub y: Vec<String>,
    /// The label of the horizontal axis.
    pub x_label: Option<String>,
    /// The label of the vertical axis.
    pub y_label: Option<String>,
    /// The scale of the horizontal axis.
    pub x_scale: Option<Scale>,
    /// The scale of the vertical axis.
    pub y_scale: Option<Scale>,
    /// The ends of the horizontal axis.
    pub x_limits: Option<[f64; 2]>,
    /// The ends of the vertical axis.
    pub y_limits: Option<[f64; 2]>,
    /// The slopes of the guides. By default they are the best rates, if estimates stand against dofs.
    pub slopes: Option<Vec<f64>>,
    /// Where the legend stands.
    pub legend: Option<Legend>,
    /// The iteration whose snapshot is drawn; by default the latest that is kept.
    pub iteration: Option<usize>,
    /// The index of a multilevel run whose own mesh and function are drawn, by its degrees, as in `1 0 2`.
    pub index: Option<String>,
    /// Whether a field is a surface, and not a colour map.
    pub surface: bool,
    /// The range of x and the range of y that a mesh or a field is cut to.
    pub zoom: Option<[[f64; 2]; 2]>,
    /// The factor by which a deformed body's displacements are drawn; by default a round one that shows them.
    pub magnify: Option<f64>,
}

impl Plot {
    /// One chart of all the runs, or a grid with a panel for each.
    pub fn draw(&self, runs: &Selection) -> Result<Figure> {
        Ok(Figure::grid(self.panels(runs)?, self.columns))
    }

    /// What is drawn of these runs.
    pub fn kind_for(&self, runs: &Selection) -> Kind {
        let is_ensemble = runs.runs().first().is_some_and(Run::is_ensemble);
        self.kind.unwrap_or(if is_ensemble {
            Kind::Spread
        } else {
            Kind::Convergence
        })
    }

    pub(crate) fn panels(&self, runs: &Selection) -> Result<Vec<Figure>> {
        let (kind, labels) = (self.kind_for(runs), runs.labels());
        self.check(kind)?;
        if matches!(kind, Kind::Convergence | Kind::Effectivity) {
            let label = if let [only] = &labels[..] { only } else { "" };
            return Ok(vec![self.finish(self.chart(kind, runs)?, label)?]);
        }
        if labels.len() > MOST_PANELS {
            return Err(Error::input(
                "runs",
                format!(
                    "a figure has at most {MOST_PANELS} panels, and this has {}; select members with `where`",
                    labels.len()
                ),
            ));
        }
        if matches!(kind, Kind::Density | Kind::Sobol) {
            return self.of_results(kind, runs);
        }
        let panel = |(run, label): (&Run, &String)| match kind {
            Kind::Spread => self.finish(Chart::spread(run)?, label),
            Kind::Levels => {
                let iteration = self.iteration.unwrap_or(run.iterations().rows().len());
                self.finish(Chart::levels(run, iteration)?, label)
            }
            Kind::Grid if self.y.len() > 1 => Err(Error::input(
                "y",
                "a grid has one parameter along each axis; name one",
            )),
            Kind::Grid => {
                let axes = [self.x.as_deref(), self.y.first().map(String::as_str)];
                self.finish(Chart::sparse_grid(run, axes, self.iteration)?, label)
            }
            _ => self.of_snapshot(kind, run, label),
        };
        runs.runs().iter().zip(&labels).map(panel).collect()
    }

    /// A panel for each result that `y` names, or else for each that varies.
    fn of_results(&self, kind: Kind, runs: &Selection) -> Result<Vec<Figure>> {
        let mut panels = Vec::new();
        for (run, label) in runs.runs().iter().zip(runs.labels()) {
            let mut results = run.surrogates(&self.y)?;
            if self.y.is_empty() && results.iter().any(|own| own.deviation() > 0.0) {
                results.retain(|own| own.deviation() > 0.0);
            }
            if panels.len() + results.len() > MOST_PANELS {
                let message =
                    format!("a figure has at most {MOST_PANELS} panels; name fewer results here");
                return Err(Error::input("y", message));
            }
            for result in &results {
                let chart = match kind {
                    Kind::Sobol => Chart::sobol(result)?,
                    _ => Chart::density(result)?,
                };
                panels.push(self.finish(chart, &label)?);
            }
        }
        Ok(panels)
    }

    /// Refuses an option that would have no effect.
    pub(crate) fn check(&self, kind: Kind) -> Result<()> {
        let has_curves = matches!(kind, Kind::Convergence | Kind::Effectivity);
        let is_of_results = matches!(kind, Kind::Density | Kind::Sobol);
        let is_chart =
            has_curves || is_of_results || matches!(kind, Kind::Spread | Kind::Levels | Kind::Grid);
        let options = [
            ("x", self.x.is_some(), has_curves || kind == Kind::Grid),
            (
                "y",
                !self.y.is_empty(),
                is_of_results || matches!(kind, Kind::Convergence | Kind::Grid),
            ),
            ("x_scale", self.x_scale.is_some(), has_curves),
            ("y_scale", self.y_scale.is_some(), has_curves),
            ("slopes", self.slopes.is_some(), has_curves),
            ("x_label", self.x_label.is_some(), is_chart),
            ("y_label", self.y_label.is_some(), is_chart),
            ("x_limits", self.x_limits.is_some(), is_chart),
            ("y_limits", self.y_limits.is_some(), is_chart),
            ("legend", self.legend.is_some(), is_chart),
            (
                "iteration",
                self.iteration.is_some(),
                !is_chart || matches!(kind, Kind::Levels | Kind::Grid),
            ),
            (
                "index",
                self.index.is_some(),
                matches!(
                    kind,
                    Kind::Mesh
                        | Kind::Solution
                        | Kind::DisplacementX
                        | Kind::DisplacementY
                        | Kind::Indicators
                ),
            ),
            ("zoom", self.zoom.is_some(), !is_chart),
            (
                "surface",
                self.surface,
                !is_chart && !matches!(kind, Kind::Mesh | Kind::Deformed),
            ),
            ("magnify", self.magnify.is_some(), kind == Kind::Deformed),
        ];
        match options
            .iter()
            .find(|(_, is_given, applies)| *is_given && !applies)
        {
            Some((name, ..)) => Err(Error::input(
                name,
                format!(
                    "this has no effect on the kind `{kind}`; remove it, or choose another kind"
                ),
            )),
            None => Ok(()),
        }
    }

    fn chart(&self, kind: Kind, runs: &Selection) -> Result<Chart> {
        let (x, is_alone) = (self.x.as_deref().unwrap_or("dofs"), runs.runs().len() == 1);
        let is_in_any = |column: &&str| runs.runs().iter().any(|run| run.iterations().has(column));
        let columns: Vec<_> = match kind {
            _ if !self.y.is_empty() => self.y.iter().map(String::as_str).collect(),
            Kind::Effectivity => runs
                .runs()
                .iter()
                .try_for_each(|run| Chart::effectivity(run).map(drop))
                .map(|()| vec!["effectivity"])?,
            _ if is_alone => ESTIMATES.into_iter().filter(is_in_any).collect(),
            _ => ["estimate", "error"]
                .into_iter()
                .filter(is_in_any)
                .collect(),
        };
        let are_errors = columns.iter().all(|column| ESTIMATES.contains(column));
        let y_label = match columns[..] {
            [only] => axis_label(only),
            _ if are_errors && columns.contains(&"error") => "estimate and true error".into(),
            _ if are_errors => axis_label("estimate"),
            _ => String::new(),
        };
        let is_log = |scale: Option<Scale>, columns: &[&str]| {
            scale.map_or(columns.iter().all(|own| spans_decades(own)), |own| {
                own == Scale::Log
            })
        };
        let mut chart = Chart::new(
            &axis_label(x),
            &y_label,
            [is_log(self.x_scale, &[x]), is_log(self.y_scale, &columns)],
        );
        for (run, label) in runs.runs().iter().zip(runs.labels()) {
            let table = run.timed_iterations();
            for (k, column) in columns
                .iter()
                .enumerate()
                .filter(|own| !self.y.is_empty() || table.has(own.1))
            {
                let (points, name) = (
                    table
                        .pairs(x, column)
                        .map_err(|error| Error::input(run, error))?,
                    column.replace('_', " "),
                );
                chart = match (is_alone, columns.len(), k) {
                    (true, 1, _) if !are_errors => chart.line("", points),
                    (true, ..) => chart.line(&name, points),
                    (false, ..=2, 0) => chart.line(&label, points),
                    (false, 2, _) => chart.dashed(&axis_label(column), points),
                    (false, ..) => chart.line(&format!("{label}: {name}"), points),
                };
            }
        }
        let mut best: Vec<_> = runs
            .runs()
            .iter()
            .map(Run::best_rate)
            .filter(|_| x == "dofs" && are_errors && chart.is_log_log())
            .collect();
        best.sort_by(|a, b| b.total_cmp(a));
        best.dedup();
        let slopes = self.slopes.as_ref().unwrap_or(&best);
        if !slopes.is_empty() && !chart.is_log_log()
            || slopes.iter().any(|slope| !(-50.0..=50.0).contains(slope))
        {
            return Err(Error::input(
                "slopes",
                "a slope lies between -50 and 50, and needs two logarithmic axes; set their scales, or remove it",
            ));
        }
        Ok(slopes.iter().fold(chart, |chart, &slope| chart.rate(slope)))
    }

    /// A chart with the options that any chart has.
    pub(crate) fn finish(&self, mut chart: Chart, label: &str) -> Result<Figure> {
        if let Some(label) = &self.x_label {
            chart = chart.x_label(label);
        }
        if let Some(label) = &self.y_label {
            chart = chart.y_label(label);
        }
        if let Some([low, high]) = self.x_limits {
            chart = chart.x_limits(low, high)?;
        }
        if let Some([low, high]) = self.y_limits {
            chart = chart.y_limits(low, high)?;
        }
        if let Some([width, height]) = self.size {
            chart = chart.size(width, height)?;
        }
        let title = self
            .title
            .as_deref()
            .unwrap_or("{label}")
            .replace("{label}", label);
        Ok(titled(
            chart.legend(self.legend.unwrap_or_default()).figure(),
            &title,
        ))
    }

    fn of_snapshot(&self, kind: Kind, run: &Run, label: &str) -> Result<Figure> {
        let snapshot = self
            .iteration
            .map_or_else(|| run.last_snapshot(), |iteration| run.snapshot(iteration))?;
        let snapshot = match &self.index {
            Some(index) => snapshot.of_index(index)?,
            None => snapshot,
        };
        let of_index = snapshot
            .index
            .as_ref()
            .map_or(String::new(), |index| format!(" of index {index}"));
        let view = self
            .zoom
            .map_or(Ok(View::default()), |[x, y]| View::default().zoom(x, y))?;
        let view = self
            .size
            .map_or(Ok(view), |[width, height]| view.size(width, height))?;
        let field = kind.to_string().replace('-', "_");
        let figure = match kind {
            Kind::Mesh => view.mesh(&snapshot)?,
            Kind::Deformed => view.deformed(&snapshot, self.magnify)?,
            _ if self.surface => view.surface(&snapshot, &field)?,
            _ => view.map(&snapshot, &field)?,
        };
        let title = (self.title.clone().unwrap_or(format!(
            "{{label}}: {kind}{of_index}, iteration {{iteration}}"
        )))
        .replace("{iteration}", &snapshot.iteration().to_string())
        .replace("{triangles}", &snapshot.triangles().len().to_string());
        Ok(titled(figure, &title.replace("{label}", label)))
    }
}

fn titled(figure: Figure, title: &str) -> Figure {
    if title.is_empty() {
        figure
    } else {
        figure.title(title)
    }
}

fn axis_label(column: &str) -> String {
    match column {
        "dofs" => "degrees of freedom".into(),
        "estimate" => "error estimate".into(),
        "error" => "true error".into(),
        "effectivity" => "effectivity index".into(),
        _ => column.replace('_', " "),
    }
}

/// Whether a column is best seen on a logarithmic axis.
fn spans_decades(column: &str) -> bool {
    [
        "dofs", "elements", "vertices", "error", "estimate", "seconds",
    ]
    .iter()
    .any(|end| column.ends_with(end))
}
