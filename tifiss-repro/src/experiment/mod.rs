//! Experiments: from a file as people write it to checked, canonical settings with a hash.

mod build;
mod complete;
mod file;
mod keys;
mod normalise;
mod schema;
mod settings;
#[cfg(test)]
mod tests;
mod yaml;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use tifiss_core::mesh::Shape;

pub(crate) use build::{Setup, element};
pub use file::ExperimentFile;
pub use schema::json_schema;
pub(crate) use settings::Settings;

use crate::archive::{Code, EXPERIMENT, Files, Run};
use crate::domain::{Dimension, Domain};
use crate::error::{Error, Result};
use crate::text;
use crate::validate::Claim;
use normalise::join;
use yaml::Node;

const MESH: &str = "inputs/mesh.msh";

/// One experiment, with every default written out and its coarse mesh at hand.
#[derive(Clone)]
pub struct Experiment {
    name: String,
    pub(crate) settings: Settings,
    pub(crate) domain: Domain,
    pub(crate) claims: Vec<Claim>,
    changes: BTreeMap<String, String>,
    notes: Vec<String>,
    mesh_file: Option<PathBuf>,
}

/// Where the coarse mesh of a file or a polygon comes from.
enum MeshSource<'a> {
    /// The folder of the experiment file.
    Folder(&'a Path),
    /// The run's own copy. No path of an archived experiment is ever opened.
    Archived(&'a Run),
}

impl Experiment {
    fn new(
        name: &str,
        root: &Node,
        source: MeshSource,
        changes: BTreeMap<String, String>,
    ) -> Result<Self> {
        let is_plain = |c: char| !c.is_control() && !"/\\:*?\"<>|".contains(c);
        let is_new = matches!(source, MeshSource::Folder(_));
        if is_new
            && (name.is_empty()
                || name.len() > 200
                || name.starts_with('.')
                || name.ends_with(['.', ' '])
                || !name.chars().all(is_plain))
        {
            let message = "this name cannot be a folder on every system; use letters, digits and dashes, with no dot first";
            return Err(Error::input(format!("{name:?}"), message));
        }
        let (value, places) = normalise::normalise(root, &keys::experiment())?;
        let mut settings = Settings { value, places };
        let notes = complete::complete(&mut settings)?;
        for claim in settings.items("claims") {
            complete::one_of(
                &settings,
                &claim,
                &["value", "rate", "between", "below", "trend", "seconds"],
            )?;
        }
        let claims = settings
            .items("claims")
            .iter()
            .map(|path| Claim::new(&settings, path))
            .collect::<Result<_>>()?;
        settings.remove("claims");

        let mut mesh_file = None;
        let domain = match (settings.word("domain.shape"), source) {
            ("file" | "polygon", MeshSource::Archived(run)) => {
                Domain::from_archive(run.file(MESH)?)
                    .map_err(|error| run.entry().corrupt(MESH, format!("is unreadable: {error}")))?
            }
            ("file", MeshSource::Folder(folder)) => {
                let path =
                    mesh_file.insert(folder.join(settings.word("domain.path").replace('\\', "/")));
                Domain::from_file(path).map_err(|error| settings.error("domain.path", error))?
            }
            ("polygon", _) => {
                let lines = |path: &str| -> Vec<_> {
                    let items = settings.items(path);
                    items.iter().map(|item| settings.points(item)).collect()
                };
                Domain::from_polygon(
                    &settings.points("domain.vertices"),
                    &lines("domain.holes"),
                    &lines("domain.slits"),
                    settings.number("domain.size").unwrap_or_default(),
                )
                .map_err(|error| settings.error("domain", error))?
            }
            (shape, _) => {
                let shape = match shape {
                    "unit-square" => Shape::UnitSquare,
                    "l-shape" => Shape::LShape,
                    "slit" => Shape::Slit,
                    _ => Shape::Square,
                };
                Domain::Structured(shape, settings.count("domain.level").unwrap_or_default())
            }
        };
        if settings.has("domain.path") {
            settings.set("domain.path", MESH);
        }
        for (list, dimension) in [
            ("problem.boundary", Dimension::Curve),
            ("problem.regions", Dimension::Surface),
        ] {
            for path in settings.items(list).iter().map(|item| join(item, "group")) {
                if settings.has(&path) {
                    let group = domain
                        .group(dimension, settings.word(&path))
                        .map_err(|message| settings.error(&path, message))?;
                    settings.set(&path, domain.spelling(group));
                }
            }
        }
        Ok(Self {
            name: name.into(),
            settings,
            domain,
            claims,
            changes,
            notes,
            mesh_file,
        })
    }

    /// The experiment of an archived run, from its own files. They must have the manifest's input hash.
    pub fn of_run(run: &Run) -> Result<Self> {
        let unreadable = |error| match error {
            Error::Corrupt { .. } => error,
            _ => run
                .entry()
                .corrupt(EXPERIMENT, format!("is unreadable: {error}")),
        };
        let root = Node::parse(run.file(EXPERIMENT)?, EXPERIMENT, true).map_err(unreadable)?;
        let experiment = Self::new(
            run.name(),
            &root,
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

    /// Remarks on keys that were given but have no effect.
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

    /// The hash of the inputs other than these keys.
    pub(crate) fn hash_without(&self, keys: &[&str]) -> String {
        let mut settings = self.settings.clone();
        keys.iter()
            .chain(&["description"])
            .for_each(|key| settings.remove(key));
        let lines: String = text::flatten(&settings.value)
            .iter()
            .map(|(key, value)| format!("{key}: {value}\n"))
            .collect();
        text::sha256(lines + self.domain.text().unwrap_or_default())
    }

    /// The id of this code's run, which follows from the input hash and the digest of the sources.
    pub fn run_id(&self) -> String {
        text::sha256(self.input_hash() + &Code::current().source_digest)[..12].into()
    }

    /// The experiment as a file, with every default written out.
    pub fn to_yaml(&self) -> String {
        self.settings.to_yaml()
    }

    /// Checks the mesh, the probes, the boundary rules and all data on the coarse mesh, without solving.
    pub fn check(&self) -> Result<()> {
        self.setup()?
            .adaptive
            .check()
            .map_err(|error| self.settings.locate(error))
    }

    /// The engine's loop for this experiment, and when it stops. Change its marker or estimator, and run it.
    pub fn adaptive(&self) -> Result<(tifiss_core::Adaptive, tifiss_core::Stop)> {
        self.setup().map(|setup| (setup.adaptive, setup.stop))
    }

    pub(crate) fn setup(&self) -> Result<Setup> {
        build::setup(&self.settings, &self.domain)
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
