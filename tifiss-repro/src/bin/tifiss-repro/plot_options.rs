//! The options of `plot` that describe a figure.

use clap::{Args, value_parser};
use tifiss_repro::{Kind, Legend, Plot, Scale};

const CHARTS: &str = "Charts";
const FIELDS: &str = "Meshes and fields";

#[derive(Args)]
pub struct PlotOptions {
    /// What to draw [default: convergence, or the spread of an ensemble]
    #[arg(long, ignore_case = true)]
    kind: Option<Kind>,
    /// The title of each panel, in which {label}, {iteration} and {triangles} are filled in
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    title: Option<String>,
    /// A run's label; give one for each run [default: its name, or what varies]
    #[arg(long = "label", value_name = "TEXT", allow_hyphen_values = true)]
    pub labels: Vec<String>,
    /// The size of each panel's frame, in points
    #[arg(long, value_name = "WIDTH,HEIGHT", value_parser = numbers::<2>)]
    size: Option<[f64; 2]>,
    /// How many panels stand in a row
    #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(1..=36))]
    columns: Option<u8>,

    /// The column along the horizontal axis, such as seconds [default: dofs]; for a grid, a parameter
    #[arg(long, value_name = "COLUMN", help_heading = CHARTS)]
    x: Option<String>,
    /// The columns along the vertical axis [default: estimates and true errors]; for a grid, a parameter; for
    /// density and sobol, the results to draw, such as probe_1,goal
    #[arg(long, value_name = "A,B", value_delimiter = ',', help_heading = CHARTS)]
    y: Vec<String>,
    /// The label of the horizontal axis
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = CHARTS)]
    x_label: Option<String>,
    /// The label of the vertical axis
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = CHARTS)]
    y_label: Option<String>,
    /// The scale of the horizontal axis
    #[arg(long, value_name = "SCALE", ignore_case = true, help_heading = CHARTS)]
    x_scale: Option<Scale>,
    /// The scale of the vertical axis
    #[arg(long, value_name = "SCALE", ignore_case = true, help_heading = CHARTS)]
    y_scale: Option<Scale>,
    /// The ends of the horizontal axis
    #[arg(long, value_name = "LOW,HIGH", value_parser = numbers::<2>, allow_hyphen_values = true, help_heading = CHARTS)]
    x_limits: Option<[f64; 2]>,
    /// The ends of the vertical axis
    #[arg(long, value_name = "LOW,HIGH", value_parser = numbers::<2>, allow_hyphen_values = true, help_heading = CHARTS)]
    y_limits: Option<[f64; 2]>,
    /// The slopes of the guides, such as -1/2,-1, or none [default: the best rates]
    #[arg(long, value_name = "A,B", value_parser = slopes, allow_hyphen_values = true, help_heading = CHARTS)]
    slopes: Option<Slopes>,
    /// Where the legend stands
    #[arg(long, value_name = "PLACE", ignore_case = true, help_heading = CHARTS)]
    legend: Option<Legend>,

    /// Draw a field as a surface, not as a colour map
    #[arg(long, help_heading = FIELDS)]
    surface: bool,
    /// The iteration whose snapshot is drawn [default: the latest that is kept]
    #[arg(long, value_name = "K", help_heading = FIELDS)]
    iteration: Option<usize>,
    /// Draw the own mesh of this index of a multilevel run, such as 1,0,2
    #[arg(long, value_name = "DEGREES", help_heading = FIELDS)]
    index: Option<String>,
    /// Show only this window
    #[arg(long, value_name = "LEFT,RIGHT,BOTTOM,TOP", value_parser = numbers::<4>, allow_hyphen_values = true, help_heading = FIELDS)]
    zoom: Option<[f64; 4]>,
    /// Draw a deformed body's displacements times this [default: a round factor that shows them]
    #[arg(long, value_name = "FACTOR", help_heading = FIELDS)]
    magnify: Option<f64>,
}

#[derive(Clone)]
struct Slopes(Vec<f64>);

fn slopes(text: &str) -> Result<Slopes, String> {
    if text.eq_ignore_ascii_case("none") {
        Ok(Slopes(Vec::new()))
    } else {
        list(text).map(Slopes)
    }
}

fn numbers<const N: usize>(text: &str) -> Result<[f64; N], String> {
    list(text)?
        .try_into()
        .map_err(|_| format!("give {N} numbers with commas between them"))
}

/// Numbers or fractions.
fn list(text: &str) -> Result<Vec<f64>, String> {
    let number = |text: &str| {
        let (above, below) = text.split_once('/').unwrap_or((text, "1"));
        Some(above.trim().parse::<f64>().ok()? / below.trim().parse::<f64>().ok()?)
            .filter(|value| value.is_finite())
    };
    text.split(',')
        .map(|own| number(own).ok_or(format!("`{own}` is no number")))
        .collect()
}

impl From<PlotOptions> for Plot {
    fn from(given: PlotOptions) -> Self {
        let mut plot = Self::default();
        (plot.kind, plot.title, plot.size) = (given.kind, given.title, given.size);
        (plot.x, plot.x_label, plot.x_scale, plot.x_limits) =
            (given.x, given.x_label, given.x_scale, given.x_limits);
        (plot.y, plot.y_label, plot.y_scale, plot.y_limits) =
            (given.y, given.y_label, given.y_scale, given.y_limits);
        (plot.legend, plot.surface, plot.iteration) =
            (given.legend, given.surface, given.iteration);
        (plot.index, plot.magnify) = (given.index, given.magnify);
        plot.columns = given.columns.map(usize::from);
        plot.slopes = given.slopes.map(|slopes| slopes.0);
        plot.zoom = given
            .zoom
            .map(|[left, right, bottom, top]| [[left, right], [bottom, top]]);
        plot
    }
}
