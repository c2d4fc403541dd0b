//! One experiment: its settings together with its coarse mesh.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use tifiss_core::mesh::Shape;

use super::build::Setup;
use super::builder::Builder;
use super::canonical::Canonical;
use super::locate::locate;
use super::mesh_file;
use super::sections::{self, Claim, Geometry, Settings};
use crate::archive::{Code, EXPERIMENT, Files, Run};
use crate::document::places::Places;
use crate::document::tree::Node;
use crate::document::yaml;
use crate::domain::Domain;
use crate::error::{Error, Result};
use crate::text;

const MESH: &str = "inputs/mesh.msh";

/// One experiment, with every default written out and its coarse mesh at hand.
#[derive(Clone)]
pub struct Experiment {
    name: String,
    pub(crate) settings: Settings,
    pub(crate) places: Places,
    pub(crate) domain: Domain,
    pub(crate) claims: Vec<Claim>,
    canonical: Canonical,
    changes: BTreeMap<String, String>,
    pub(super) notes: Vec<String>,
    /// How many operations the names of its file stand for.
    pub(super) operations: usize,
    mesh_file: Option<PathBuf>,
}

/// Where the coarse mesh of a file or a polygon comes from.
#[derive(Clone, Copy)]
pub(super) enum MeshSource<'a> {
    /// The folder of the experiment file.
    Folder(&'a Path),
    /// The run's own copy. No path of an archived experiment is ever opened.
    Archived(&'a Run),
}

impl MeshSource<'_> {
    /// The domain, and the file that it was read from. Warnings about that file are added to `notes`.
    fn domain(
        self,
        settings: &Settings,
        places: &Places,
        notes: &mut Vec<String>,
    ) -> Result<(Domain, Option<PathBuf>)> {
        let domain = match (&settings.domain, self) {
            (Geometry::Square { level }, _) => Domain::Structured(Shape::Square, *level),
            (Geometry::UnitSquare { level }, _) => Domain::Structured(Shape::UnitSquare, *level),
            (Geometry::LShape { level }, _) => Domain::Structured(Shape::LShape, *level),
            (Geometry::Slit { level }, _) => Domain::Structured(Shape::Slit, *level),
            (Geometry::Polygon { .. } | Geometry::File { .. }, Self::Archived(run)) => {
                Domain::from_archive(run.file(MESH)?)
                    .map_err(|error| run.entry().corrupt(MESH, format!("is unreadable: {error}")))?
            }
            (
                Geometry::Polygon {
                    vertices,
                    holes,
                    slits,
                    size,
                },
                Self::Folder(_),
            ) => Domain::from_polygon(vertices, holes, slits, *size)
                .map_err(|error| places.error("domain", error))?,
            (Geometry::File { path }, Self::Folder(folder)) => {
                let path = mesh_file::path(folder, path);
                let domain = mesh_file::domain(&path, &settings.problem, places, notes)?;
                return Ok((domain, Some(path)));
            }
        };
        Ok((domain, None))
    }
}

impl Experiment {
    pub(super) fn new(
        name: &str,
        root: &Node,
        source: MeshSource,
        changes: BTreeMap<String, String>,
    ) -> Result<Self> {
        let mut reading = sections::read(root, &changes)?;
        let (domain, mesh_file) =
            source.domain(&reading.settings, &reading.places, &mut reading.notes)?;
        let mut experiment = Self {
            name: name.into(),
            settings: reading.settings,
            places: reading.places,
            domain,
            claims: reading.claims,
            canonical: reading.canonical,
            changes,
            notes: reading.notes,
            operations: reading.operations,
            mesh_file,
        };
        experiment.respell_mesh_names()?;
        experiment
            .notes
            .extend(experiment.builder().undecided_rules()?);
        Ok(experiment)
    }

    /// Names the mesh file and its groups in one way, whichever way the user chose.
    fn respell_mesh_names(&mut self) -> Result<()> {
        if let Geometry::File { .. } = self.settings.domain {
            self.canonical.replace("domain.path", MESH);
        }
        for (path, dimension, name) in mesh_file::named_groups(&self.settings.problem) {
            let group = self
                .domain
                .group(dimension, name)
                .map_err(|message| self.places.error(&path, message))?;
            self.canonical.replace(&path, &self.domain.spelling(group));
        }
        Ok(())
    }

    /// The experiment of an archived run, from its own files. They must have the manifest's input hash.
    pub fn of_run(run: &Run) -> Result<Self> {
        let unreadable = |error| match error {
            Error::Corrupt { .. } => error,
            _ => run
                .entry()
                .corrupt(EXPERIMENT, format!("is unreadable: {error}")),
        };
        let document = yaml::parse(run.file(EXPERIMENT)?, EXPERIMENT, true).map_err(unreadable)?;
        let experiment = Self::new(
            run.name(),
            &document.root,
            MeshSource::Archived(run),
            run.manifest().settings.clone(),
        )
        .map_err(unreadable)?;
        if experiment.input_hash() != run.manifest().input_hash {
            let files = if experiment.domain.text().is_some() {
                &format!("{EXPERIMENT} or {MESH}")
            } else {
                EXPERIMENT
            };
            return Err(run.entry().corrupt(
                files,
                "was changed: the inputs do not have the input hash of manifest.yaml",
            ));
        }
        Ok(experiment)
    }

    /// The name, under which it is archived.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The keys that `--set` or a sweep gave, with their values.
    pub fn changes(&self) -> &BTreeMap<String, String> {
        &self.changes
    }

    /// Remarks on keys that were given but have no effect, and on parts of the input that may not mean what they seem.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The mesh file that the experiment was read with, if any.
    pub fn mesh_file(&self) -> Option<&Path> {
        self.mesh_file.as_deref()
    }

    /// The SHA-256 hash of all that decides the recorded files.
    pub fn input_hash(&self) -> String {
        self.hash_without(&[])
    }

    /// The hash of what decides the course of a run, but for the order of its ties.
    pub(crate) fn course_hash(&self) -> String {
        self.hash_without(&["method.ties", "ensemble", "reference", "snapshots"])
    }

    fn hash_without(&self, keys: &[&str]) -> String {
        let mut inputs = self.canonical.clone();
        for key in keys.iter().chain(&["description"]) {
            inputs.remove(key);
        }
        let mut lines = inputs.lines();
        lines.extend(self.domain.text());
        text::sha256(lines)
    }

    /// The id of this code's run, which follows from the input hash, the sources and the dependencies.
    pub fn run_id(&self) -> String {
        text::sha256(self.input_hash() + &Code::current().identity())[..12].into()
    }

    /// The experiment as a file, with every default written out.
    pub fn to_yaml(&self) -> String {
        self.canonical.to_yaml()
    }

    /// Checks the mesh, the probes, the boundary rules and all data on the coarse mesh, without solving.
    pub fn check(&self) -> Result<()> {
        self.setup()?
            .adaptive
            .check()
            .map_err(|error| self.locate(error))
    }

    /// The engine's loop for this experiment, and when it stops. Change its marker or estimator, and run it.
    pub fn adaptive(&self) -> Result<(tifiss_core::Adaptive, tifiss_core::Stop)> {
        self.setup().map(|setup| (setup.adaptive, setup.stop))
    }

    pub(crate) fn setup(&self) -> Result<Setup> {
        self.builder().setup()
    }

    fn builder(&self) -> Builder<'_> {
        Builder {
            settings: &self.settings,
            domain: &self.domain,
            places: &self.places,
        }
    }

    /// An error of the engine, at the key that it is about.
    pub(crate) fn locate(&self, error: tifiss_core::Error) -> Error {
        locate(error, &self.settings, &self.places)
    }

    /// The files that a run keeps of its inputs.
    pub(crate) fn input_files(&self) -> Files {
        [(EXPERIMENT.into(), self.to_yaml())]
            .into_iter()
            .chain(self.domain.text().map(|text| (MESH.into(), text.into())))
            .collect()
    }
}

impl std::fmt::Debug for Experiment {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.to_yaml())
    }
}
