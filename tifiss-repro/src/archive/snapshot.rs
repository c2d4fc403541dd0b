//! A mesh with its fields, as kept for figures.

use std::fmt;

use super::derived::{Derived, Fields, STRESSES, derive};
use super::lattice::Lattice;
use super::run::Run;
use crate::error::{Error, Result, suggest};
use crate::table;

/// The mesh of one iteration, with fields at its vertices and an error indicator for each triangle.
/// From degree 3 on, and for elasticity, it also has the fields [within the triangles](Self::value_in).
/// A multilevel run has the common refinement of its meshes here, and [each index](Self::of_index) apart.
#[derive(Clone)]
pub struct Snapshot {
    pub(crate) run: Run,
    iteration: usize,
    /// The index whose own mesh this is.
    pub(crate) index: Option<String>,
    points: Vec<[f64; 2]>,
    triangles: Vec<[usize; 3]>,
    regions: Vec<u32>,
    /// The ends and the label of each edge on the boundary or on an inner curve.
    pub(crate) boundary: Vec<([usize; 2], u32)>,
    pub(crate) fields: Fields,
    indicators: Vec<f64>,
    within: Option<Within>,
}

/// The fields on a lattice in each triangle.
#[derive(Clone)]
struct Within {
    lattice: Lattice,
    /// In the order of the snapshot's fields, and in each by triangle and then by point.
    fields: Fields,
}

/// All that a snapshot has of one field.
pub(crate) struct WholeField<'a> {
    snapshot: &'a Snapshot,
    place: usize,
    pub at_vertices: &'a [f64],
    /// How it follows from other fields, and those.
    derived: Option<(&'static Derived, Vec<WholeField<'a>>)>,
}

impl WholeField<'_> {
    /// The values on a triangle's lattice, if the snapshot has one.
    pub fn on_lattice(&self, triangle: usize) -> &[f64] {
        self.snapshot.within.as_ref().map_or(&[], |within| {
            &within.fields[self.place].1[triangle * within.lattice.len()..][..within.lattice.len()]
        })
    }

    pub fn value_in(&self, triangle: usize, at: [f64; 3]) -> f64 {
        if let Some((own, parts)) = &self.derived {
            return (own.value)(&Vec::from_iter(
                parts.iter().map(|part| part.value_in(triangle, at)),
            ));
        }
        let values = self.on_lattice(triangle);
        match self.snapshot.lattice() {
            // A weight may jump, and a polynomial through its values would overshoot.
            Some(lattice) if self.snapshot.fields[self.place].0 == "weight" => {
                lattice.piecewise_linear(values, at)
            }
            Some(lattice) => lattice.polynomial(values, at),
            None => {
                let corners = self.snapshot.triangles[triangle];
                (0..3).map(|k| at[k] * self.at_vertices[corners[k]]).sum()
            }
        }
    }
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
        Snapshot::read(self, iteration, None)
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
    /// With a place, the rows of that index of a multilevel run.
    fn read(run: &'a Run, iteration: usize, part: &str, place: Option<usize>) -> Result<Self> {
        let (file, start) = match place {
            Some(place) => (
                Snapshot::file_name(iteration, &format!("levels-{part}")),
                format!("{place},"),
            ),
            None => (Snapshot::file_name(iteration, part), String::new()),
        };
        let mut lines = run.file(&file)?.lines();
        let mut columns: Vec<_> = lines
            .next()
            .unwrap_or_default()
            .split(',')
            .map(|name| (name.to_owned(), Vec::new()))
            .collect();
        for (line, text) in (2..).zip(lines).filter(|own| own.1.starts_with(&start)) {
            let mut cells = text.split(',').map(table::number);
            for (name, values) in &mut columns {
                values.push(cells.next().flatten().ok_or_else(|| {
                    run.entry()
                        .corrupt(&file, format!("has no {name} in line {line}"))
                })?);
            }
        }
        columns.retain(|column| column.0 != "place");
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

impl Within {
    fn read(mut file: Columns, triangles: usize, fields: &Fields) -> Result<Self> {
        let (numbers, i, j) = (file.take("triangle")?, file.take("i")?, file.take("j")?);
        let degree = j.iter().copied().fold(0.0, f64::max) as usize;
        let lattice = Lattice {
            degree: degree.clamp(2, Lattice::HIGHEST),
        };
        let expected = (0..triangles).flat_map(|triangle| {
            lattice
                .points()
                .map(move |[i, j]| [triangle, i, j].map(|count| count as f64))
        });
        let found = (0..numbers.len()).map(|row| [numbers[row], i[row], j[row]]);
        if !found.eq(expected) {
            let fault = "does not list the points of every triangle in order";
            return Err(file.run.entry().corrupt(&file.file, fault));
        }
        let fields = fields
            .iter()
            .map(|(name, _)| Ok((name.clone(), file.take(name)?)));
        let mut fields = fields.collect::<Result<_>>()?;
        derive(&mut fields);
        Ok(Self { lattice, fields })
    }
}

impl Snapshot {
    pub(crate) fn file_name(iteration: usize, part: &str) -> String {
        format!("snapshots/{iteration:03}-{part}.csv")
    }

    fn read(run: &Run, iteration: usize, place: Option<usize>) -> Result<Self> {
        let read = |part| Columns::read(run, iteration, part, place);
        let (mut nodes, mut triangles, mut boundary) =
            (read("nodes")?, read("triangles")?, read("boundary")?);
        let points: Vec<_> = nodes
            .take("x")?
            .into_iter()
            .zip(nodes.take("y")?)
            .map(|(x, y)| [x, y])
            .collect();
        let labels = |values: Vec<f64>| values.into_iter().map(|label| label as u32);
        let corners = triangles.vertices(points.len())?;
        let has_stresses = nodes.columns.iter().any(|own| own.0 == STRESSES[0]);
        let within = (run.degree() > 2 || has_stresses)
            .then(|| Within::read(read("lattice")?, corners.len(), &nodes.columns))
            .transpose()?;
        derive(&mut nodes.columns);
        Ok(Self {
            run: run.clone(),
            iteration,
            index: None,
            triangles: corners,
            within,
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

    /// One index of a multilevel run on its own mesh, with u_ν for the field `solution`. The index is given by its
    /// degrees, as in `1 0 2` or `1,0,2`; the mean's is `0`.
    pub fn of_index(&self, index: &str) -> Result<Self> {
        let degrees = index.split([' ', ',']).filter(|own| !own.is_empty());
        let mut degrees = match degrees
            .map(str::parse)
            .collect::<std::result::Result<Vec<u32>, _>>()
        {
            Ok(degrees) if !degrees.is_empty() => degrees,
            _ => {
                let message = format!(
                    "`{index}` is no index; give its degree in each parameter, as in 1,0,2"
                );
                return Err(Error::input("index", message));
            }
        };
        while degrees.len() > 1 && degrees.pop_if(|last| *last == 0).is_some() {}
        let wanted = Vec::from_iter(degrees.iter().map(u32::to_string)).join(" ");
        let levels = self.run.levels(self.iteration)?;
        let Some(place) =
            (0..levels.rows().len()).find(|&row| levels.cell(row, "index") == Some(&wanted))
        else {
            let message = format!(
                "iteration {} has no index {wanted}; `show --table levels` lists those of each iteration",
                self.iteration
            );
            return Err(Error::input(&self.run, message));
        };
        Ok(Self {
            index: Some(wanted),
            ..Self::read(&self.run, self.iteration, Some(place))?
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
    ///
    /// An elastic run has `displacement_x`, `displacement_y` and their length `displacement`, likewise `variance` and
    /// `dual` where it has those, and `stress_xx`, `stress_yy`, `stress_xy`, `stress_zz` and `von_mises`.
    pub fn field_names(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().map(|field| &*field.0)
    }

    /// A field's value at each vertex. `solution`, `mean` and `displacement` stand for each other. A stress is
    /// the mean over the triangles there.
    pub fn field(&self, name: &str) -> Result<&[f64]> {
        Ok(self.whole_field(name)?.at_vertices)
    }

    /// A field's value in a triangle, at barycentric coordinates. From degree 3 on this is the computed polynomial.
    /// For P1 and P2 of a scalar problem it is linear between the vertices.
    pub fn value_in(&self, name: &str, triangle: usize, at: [f64; 3]) -> Result<f64> {
        let count = self.triangles.len();
        if triangle >= count {
            let message = format!("there is no triangle {triangle}; choose one below {count}");
            return Err(Error::input(&self.run, message));
        }
        Ok(self.whole_field(name)?.value_in(triangle, at))
    }

    pub(crate) fn lattice(&self) -> Option<Lattice> {
        Some(self.within.as_ref()?.lattice)
    }

    pub(crate) fn whole_fields(&self) -> impl Iterator<Item = WholeField<'_>> {
        (0..self.fields.len()).map(|place| self.field_in(place))
    }

    fn field_in(&self, place: usize) -> WholeField<'_> {
        let (name, at_vertices) = &self.fields[place];
        let whole = |(own, parts): (_, Vec<usize>)| {
            (
                own,
                parts.into_iter().map(|part| self.field_in(part)).collect(),
            )
        };
        WholeField {
            snapshot: self,
            place,
            at_vertices,
            derived: Derived::among(&self.fields, name).map(whole),
        }
    }

    pub(crate) fn whole_field(&self, name: &str) -> Result<WholeField<'_>> {
        let same = |own: &str| {
            own == name
                || [own, name]
                    .iter()
                    .all(|name| ["solution", "mean", "displacement"].contains(name))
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
        self.whole_fields()
            .find(|field| same(&self.fields[field.place].0))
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
