//! The twelve figures, and one that the paper could not have.

use super::runs::{ESTIMATORS, Paper, TOLERANCES, caption};
use crate::archive::Run;
use crate::error::{Error, Result};
use crate::experiment::sections::Statement;
use crate::figure::{Chart, Figure};

const CAPTIONS: [&str; 12] = [
    "Newest vertex bisection of one triangle. Dots mark bisected edges, rings new vertices, and a second line each reference edge.",
    "Example 1: the coarse mesh, and a solution with layers at the left and right sides.",
    "Example 1: the three estimators under element marking all reach the rate −1/2.",
    "Example 1: the meshes of the three estimators at the same intermediate tolerance.",
    "Example 1: edge marking converges more steadily, and its effectivity stays in a narrow band.",
    "Example 2: the harmonic function, P2 convergence at the rate −1, and a mesh refined at the re-entrant corner.",
    "Example 3: the coarse mesh of the slit domain, and the primal solution.",
    "Example 3: meshes and dual solutions for three radii of the mollifier.",
    "Example 3: the product of the two estimates follows the error in the goal, at twice the rate.",
    "Example 4: mean, variance, and a mesh refined at the corner and along the singular source.",
    "Example 4: adapting both mesh and indices, in case (iv), converges fastest.",
    "Example 4, case (iv): the parts of the estimate, the reference error, and the effectivity.",
];

impl Paper {
    /// The number of figures in the paper.
    pub const FIGURES: usize = CAPTIONS.len();

    /// What a figure shows.
    pub fn figure_caption(number: usize) -> Result<&'static str> {
        caption(&CAPTIONS, "figure", number)
    }

    /// A figure of the paper, by its number.
    pub fn figure(&self, number: usize) -> Result<Figure> {
        Self::figure_caption(number)?;
        let panels = match number {
            1 => return Figure::bisection_patterns(),
            2 => self.mesh_and_solution("example1-two-level")?,
            3 => return Ok(self.estimates(ESTIMATORS)?.rate_below(2, -0.5).figure()),
            4 => ESTIMATORS
                .iter()
                .map(|&(label, name)| self.mesh(name, label))
                .collect::<Result<_>>()?,
            5 => with_effectivity(&self.run(TOLERANCES[0])?, Chart::of_run)?,
            6 => {
                let run = self.run("example2")?;
                let solution =
                    Figure::surface(&run.last_snapshot()?, "solution")?.title("solution");
                vec![
                    solution,
                    Chart::of_run(&run)?.figure().title("convergence"),
                    self.mesh("example2", "mesh")?,
                ]
            }
            7 => self.mesh_and_solution("example3-r0.2")?,
            8 => ["example3-r0.2", "example3-r0.35", "example3-r0.5"]
                .into_iter()
                .map(|name| self.dual(name))
                .collect::<Result<_>>()?,
            9 => with_effectivity(&self.run("example3")?, |run| {
                Ok(Chart::of_run(run)?.rate_below(1, -0.5))
            })?,
            10 => {
                let snapshot = self.run("example4-iv")?.last_snapshot()?;
                let surface =
                    |field| Figure::surface(&snapshot, field).map(|figure| figure.title(field));
                vec![
                    surface("mean")?,
                    surface("variance")?,
                    self.mesh("example4-iv", "mesh")?,
                ]
            }
            11 => {
                let cases = [
                    ("case (i)", "example4-i"),
                    ("case (ii)", "example4-ii"),
                    ("case (iii)", "example4-iii"),
                    ("case (iv)", "example4-iv"),
                ];
                return Ok(self.estimates(cases)?.rate_below(3, -1.0 / 3.0).figure());
            }
            12 => with_effectivity(&self.run("example4-iv")?, |run| {
                Ok(Chart::estimates(run)?.rate_below(2, -1.0 / 3.0))
            })?,
            _ => unreachable!("each caption has its figure"),
        };
        Ok(Figure::row(panels))
    }

    /// Example 1's outcome under many tie orders, with the published one and that of the default order.
    pub fn spread(&self) -> Result<Figure> {
        let panel = |(title, name): (&str, &str)| -> Result<Figure> {
            let experiment = self.experiment(name)?;
            let missing = || {
                Error::input(
                    name,
                    "the archive has no ensemble of its tie orders; make one with `tifiss-repro ties`",
                )
            };
            let chart = Chart::spread(self.catalogue.ensemble(experiment).ok_or_else(missing)?)?;
            let published = ["dofs", "estimate"].map(|quantity| {
                experiment
                    .claims
                    .iter()
                    .find_map(|claim| match &claim.statement {
                        Statement::Value(printed) if claim.quantity == quantity => {
                            Some(printed.value)
                        }
                        _ => None,
                    })
            });
            let run = self.run(name)?;
            let ours = ["dofs", "estimate"].map(|column| run.iterations().last(column));
            let point = |values: [Option<f64>; 2]| values.map(|value| value.unwrap_or(f64::NAN));
            Ok(chart
                .point("published", point(published))
                .point("default order", point(ours))
                .figure()
                .title(title))
        };
        let [a, b, c, d] = [
            ESTIMATORS[0],
            ESTIMATORS[1],
            ESTIMATORS[2],
            ("EES3, edges", TOLERANCES[0]),
        ]
        .map(panel);
        Ok(Figure::column([
            Figure::row([a?, b?]),
            Figure::row([c?, d?]),
        ]))
    }

    fn estimates<const N: usize>(&self, runs: [(&str, &str); N]) -> Result<Chart> {
        runs.into_iter()
            .try_fold(Chart::convergence(), |chart, (label, name)| {
                chart.curve(label, &self.run(name)?, "estimate")
            })
    }

    fn mesh(&self, name: &str, label: &str) -> Result<Figure> {
        let snapshot = self.run(name)?.last_snapshot()?;
        Ok(Figure::mesh(&snapshot).title(&format!(
            "{label}: {} triangles",
            snapshot.triangles().len()
        )))
    }

    fn mesh_and_solution(&self, name: &str) -> Result<Vec<Figure>> {
        let run = self.run(name)?;
        Ok(vec![
            Figure::mesh(&run.snapshot(1)?).title("coarse mesh"),
            Figure::surface(&run.last_snapshot()?, "solution")?.title("solution"),
        ])
    }

    fn dual(&self, name: &str) -> Result<Figure> {
        let run = self.run(name)?;
        let mollifier = self.experiment(name)?.settings.mollifier();
        let radius = mollifier
            .expect("the goal of Example 3 is a mollifier")
            .radius;
        Ok(Figure::column([
            self.mesh(name, &format!("r = {radius}"))?,
            Figure::surface(&run.last_snapshot()?, "dual")?.title("dual solution"),
        ]))
    }
}

fn with_effectivity(run: &Run, convergence: impl Fn(&Run) -> Result<Chart>) -> Result<Vec<Figure>> {
    Ok(vec![
        convergence(run)?.figure().title("convergence"),
        Chart::effectivity(run)?.figure().title("effectivity"),
    ])
}
