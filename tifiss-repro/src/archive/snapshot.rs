//! A mesh with its fields, as kept for figures.

use std::fmt;

use super::run::Run;
use crate::error::{Error, Result, suggest};
use crate::table;

/// The mesh of one iteration, with fields at its vertices and an error indicator for each triangle.
#[derive(Clone)]
pub struct Snapshot {
    pub(crate) run: Run,
    iteration: usize,
    points: Vec<[f64; 2]>,
    triangles: Vec<[usize; 3]>,
    regions: Vec<u32>,
    /// The ends and the label of each edge on the boundary or on an inner curve.
    pub(crate) boundary: Vec<([usize; 2], u32)>,
    pub(crate) fields: Vec<(String, Vec<f64>)>,
    indicators: Vec<f64>,
}

impl Run {
    /// The iterations that have a snapshot, ascending.
    pub fn snapshot_iterations(&self) -> Vec<usize> {
        let number = |name: &String| {
            name.strip_prefix("snapshots/")?
                .strip_suffix("-nodes.csv")?
                .parse()
                .ok()
        };
        let mut numbers: Vec<_> = self.files().keys().filter_map(number).collect();
        numbers.sort_unstable();
        numbers
    }

    /// The snapshot of an iteration.
    pub fn snapshot(&self, iteration: usize) -> Result<Snapshot> {
        let kept = self.snapshot_iterations();
        if !kept.contains(&iteration) {
            let message = format!(
                "the run keeps no snapshot of iteration {iteration}, only of {kept:?}; \
                 run it again with --set 'snapshots=[{{iteration: {iteration}}}]'"
            );
            return Err(Error::input(self.entry(), message));
        }
        Snapshot::read(self, iteration)
    }

    /// The latest snapshot.
    pub fn last_snapshot(&self) -> Result<Snapshot> {
        self.snapshot(
            self.snapshot_iterations()
                .pop()
                .unwrap_or(self.iterations().rows().len()),
        )
    }
}

/// The named columns of one of a snapshot's files.
struct Columns<'a> {
    run: &'a Run,
    file: String,
    columns: Vec<(String, Vec<f64>)>,
}

impl<'a> Columns<'a> {
    fn read(run: &'a Run, iteration: usize, part: &str) -> Result<Self> {
        let file = Snapshot::file_name(iteration, part);
        let mut lines = run.file(&file)?.lines();
        let mut columns: Vec<_> = lines
            .next()
            .unwrap_or_default()
            .split(',')
            .map(|name| (name.to_owned(), Vec::new()))
            .collect();
        for (line, text) in (2..).zip(lines) {
            let mut cells = text.split(',').map(table::number);
            for (name, values) in &mut columns {
                values.push(cells.next().flatten().ok_or_else(|| {
                    run.entry()
                        .corrupt(&file, format!("has no {name} in line {line}"))
                })?);
            }
        }
        Ok(Self { run, file, columns })
    }

    fn take(&mut self, name: &str) -> Result<Vec<f64>> {
        let place = self
            .columns
            .iter()
            .position(|column| column.0 == name && !column.1.is_empty());
        Ok(self
            .columns
            .remove(place.ok_or_else(|| {
                self.run
                    .entry()
                    .corrupt(&self.file, format!("has no column {name}"))
            })?)
            .1)
    }

    /// Rows of vertex numbers, all below `count`.
    fn vertices<const N: usize>(&mut self, count: usize) -> Result<Vec<[usize; N]>> {
        let columns = ["a", "b", "c"][..N]
            .iter()
            .map(|name| self.take(name))
            .collect::<Result<Vec<_>>>()?;
        if columns
            .iter()
            .flatten()
            .any(|vertex| !(0.0..count as f64).contains(vertex))
        {
            return Err(self
                .run
                .entry()
                .corrupt(&self.file, "names a vertex that does not exist"));
        }
        Ok((0..columns[0].len())
            .map(|row| std::array::from_fn(|k| columns[k][row] as usize))
            .collect())
    }
}

impl Snapshot {
    pub(crate) fn file_name(iteration: usize, part: &str) -> String {
        format!("snapshots/{iteration:03}-{part}.csv")
    }

    fn read(run: &Run, iteration: usize) -> Result<Self> {
        let read = |part| Columns::read(run, iteration, part);
        let (mut nodes, mut triangles, mut boundary) =
            (read("nodes")?, read("triangles")?, read("boundary")?);
        let points: Vec<_> = nodes
            .take("x")?
            .into_iter()
            .zip(nodes.take("y")?)
            .map(|(x, y)| [x, y])
            .collect();
        let labels = |values: Vec<f64>| values.into_iter().map(|label| label as u32);
        Ok(Self {
            run: run.clone(),
            iteration,
            triangles: triangles.vertices(points.len())?,
            regions: labels(triangles.take("region")?).collect(),
            indicators: triangles.take("indicator")?,
            boundary: boundary
                .vertices(points.len())?
                .into_iter()
                .zip(labels(boundary.take("label")?))
                .collect(),
            fields: nodes.columns,
            points,
        })
    }

    /// The iteration's number.
    pub fn iteration(&self) -> usize {
        self.iteration
    }

    /// The vertices.
    pub fn points(&self) -> &[[f64; 2]] {
        &self.points
    }

    /// Each triangle's vertices, counter-clockwise from the one opposite its reference edge.
    pub fn triangles(&self) -> &[[usize; 3]] {
        &self.triangles
    }

    /// Each triangle's label. Triangles with one label are in the same physical groups.
    pub fn regions(&self) -> &[u32] {
        &self.regions
    }

    /// The primal spatial error indicator of each triangle.
    pub fn indicators(&self) -> &[f64] {
        &self.indicators
    }

    /// The names of the fields: `solution`, or `mean` and `variance`; with a goal also `dual` and `weight`.
    pub fn field_names(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().map(|field| &*field.0)
    }

    /// A field's value at each vertex. `solution` and `mean` stand for each other.
    pub fn field(&self, name: &str) -> Result<&[f64]> {
        let same = |own: &str| {
            own == name
                || [own, name]
                    .iter()
                    .all(|name| ["solution", "mean"].contains(name))
        };
        let unknown = || {
            Error::input(
                &self.run,
                format!(
                    "the run has no field `{name}`; {}",
                    suggest(name, self.field_names())
                ),
            )
        };
        self.fields
            .iter()
            .find(|field| same(&field.0))
            .map(|field| &*field.1)
            .ok_or_else(unknown)
    }

    /// Draws the mesh in a notebook.
    pub fn evcxr_display(&self) {
        crate::Figure::mesh(self).evcxr_display();
    }
}

impl fmt::Debug for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "iteration {} of {}, with {} triangles",
            self.iteration,
            self.run,
            self.triangles.len()
        )
    }
}
