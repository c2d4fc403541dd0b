//! An experiment file: its text, what `--set` changes in it, and the combinations of its sweep.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::resolved::{Experiment, MeshSource};
use super::sweep::Sweep;
use crate::archive::Membership;
use crate::document::LARGEST_MB;
use crate::document::tree::{Node, fold_key};
use crate::document::yaml;
use crate::error::{Error, Result};
use crate::filter::{self, Values};
use crate::text;

/// How much aliases may add to all members of a sweep together.
const MOST_ALIASED_MB: usize = 16;
/// And how many operations names may.
const MOST_NAMED_OPERATIONS: usize = 2_000_000;

/// An experiment file as it was read. It holds one experiment, or with a `sweep` one for each combination.
#[derive(Clone, Debug)]
pub struct ExperimentFile {
    name: String,
    /// What the path of a mesh file is relative to.
    folder: PathBuf,
    root: Node,
    sweep: Sweep,
    /// Each value of each key of the sweep as the file has it.
    written_values: Values,
    changes: BTreeMap<String, String>,
    notes: Vec<String>,
    /// The bytes of YAML that all this was read from.
    written: usize,
}

impl ExperimentFile {
    /// Reads a file. The experiment's name is the file's stem.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let text = text::decode(&text::read_file(path, LARGEST_MB)?);
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let folder = path.parent().unwrap_or(Path::new(""));
        Self::new(&name, folder, &text, &path.display().to_string())
    }

    /// Reads YAML text. The path of a mesh file is then relative to the working folder.
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        Self::new(name, Path::new(""), text, name)
    }

    /// The file itself, or the YAML files in a folder and below it, in order. Paper files in a folder are left out.
    pub fn find(path: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        let path = path.as_ref();
        if !path.is_dir() {
            return Ok(vec![path.into()]);
        }
        let mut found = Vec::new();
        for entry in path.read_dir().map_err(Error::io("read", path))?.flatten() {
            let own = entry.path();
            let is_yaml = own.extension().is_some_and(|extension| {
                ["yaml", "yml"]
                    .iter()
                    .any(|known| extension.eq_ignore_ascii_case(known))
            });
            let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir());
            // The YAML files of an archived run are no experiment files.
            if !entry.file_name().to_string_lossy().starts_with('.')
                && (is_yaml && !is_paper(&own) || is_folder && !own.join("SHA256SUMS").exists())
            {
                found.extend(Self::find(own)?);
            }
        }
        found.sort();
        Ok(found)
    }

    fn new(name: &str, folder: &Path, text: &str, source: &str) -> Result<Self> {
        let yaml::Document { mut root, notes } = yaml::parse(text, source, true)?;
        if lists_experiments(&root) {
            return Err(root
                .place
                .error("this is a paper file, since it lists `experiments`; name one of those"));
        }
        let mut sweep = Sweep::default();
        if let Some(node) = root.take("sweep") {
            sweep.add("", &node)?;
        }
        Self {
            name: name.into(),
            folder: folder.into(),
            root,
            written_values: sweep.values(),
            sweep,
            changes: BTreeMap::new(),
            notes,
            written: text.len(),
        }
        .within_bounds()
    }

    /// Applies `key=value`, with a dotted key and a value in YAML. A key that the sweep varies is no longer varied.
    /// The value `null` removes the key, which then has its default.
    pub fn set(mut self, assignment: &str) -> Result<Self> {
        let source = format!("--set {assignment}");
        let (key, text) = assignment
            .split_once('=')
            .ok_or_else(|| Error::input(&source, "write KEY=VALUE, as in method.theta=0.3"))?;
        let yaml::Document {
            root: mut value,
            notes,
        } = yaml::parse(text, &source, false)?;
        if yaml::is_null(text.trim()) {
            value = value.null_as_removal();
        }
        self.notes.extend(notes);
        self.written += assignment.len();

        let key = fold_key(key);
        if key == "sweep" {
            self.sweep = Sweep::default();
            self.sweep.add("", &value)?;
        } else if let Some(swept) = key.strip_prefix("sweep.") {
            self.stop_varying(swept, &source)?;
            self.sweep.add(swept, &value)?;
        } else {
            self.stop_varying(&key, &source)?;
            self.changes.insert(key.clone(), value.text());
            self.root.set(&key, value)?;
        }
        self.within_bounds()
    }

    fn stop_varying(&mut self, key: &str, source: &str) -> Result<()> {
        if let Some(outer) = self
            .sweep
            .keys()
            .find(|outer| key.starts_with(&format!("{outer}.")))
        {
            let message =
                format!("the sweep replaces all of `{outer}`; set that, or change the sweep");
            return Err(Error::input(source, message));
        }
        self.sweep.fix(key);
        Ok(())
    }

    /// A sweep multiplies what aliases have multiplied already.
    fn within_bounds(self) -> Result<Self> {
        let aliased = (self.root.size() + self.sweep.mean_size()).saturating_sub(self.written);
        if aliased.saturating_mul(self.member_count()) > MOST_ALIASED_MB << 20 {
            return Err(self.root.place.error(format!(
                "the sweep's members expand past the limit of {MOST_ALIASED_MB} MB; use fewer aliases, or split the sweep"
            )));
        }
        Ok(self)
    }

    /// Gives the experiment another name, under which it is archived.
    pub fn named(self, name: &str) -> Self {
        Self {
            name: name.into(),
            ..self
        }
    }

    /// The experiment's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether the file has a sweep.
    pub fn is_sweep(&self) -> bool {
        self.sweep.keys().next().is_some()
    }

    /// The ensemble of this experiment over `seeds` tie orders from `first` on, named `NAME-ties`.
    pub fn ensemble(mut self, first: u64, seeds: u64) -> Result<Self> {
        for key in ["reference", "snapshots", "ensemble"] {
            self.root.take(key);
        }
        let (changes, name) = (self.changes.clone(), format!("{}-ties", self.name));
        let file = self
            .set("method.ties=geometric")?
            .set(&format!("ensemble={{first: {first}, seeds: {seeds}}}"))?;
        Ok(Self {
            changes,
            name,
            ..file
        })
    }

    /// The number of the sweep's combinations, or 1 if there is no sweep.
    pub fn member_count(&self) -> usize {
        self.sweep.count()
    }

    /// What [`Experiment::changes`] gives for a member, even if that member is faulty.
    pub fn member_changes(&self, index: usize) -> BTreeMap<String, String> {
        self.member_values(index).into_iter().collect()
    }

    /// A member's place in the sweep, for [`Archive::choose_as`](crate::Archive::choose_as). `None` without a sweep.
    pub fn membership(&self, index: usize) -> Option<Membership> {
        self.is_sweep().then(|| Membership {
            sweep: text::sha256(format!("{}\n{:?}", self.root.text(), self.sweep.values()))[..12]
                .into(),
            member: index,
            members: self.member_count(),
            values: self.member_values(index),
        })
    }

    /// The keys that a member is given, with the sweep's in their written order.
    pub(crate) fn member_values(&self, index: usize) -> Values {
        let mut swept: Values = self
            .sweep
            .combination(index)
            .map(|(key, value)| (key.into(), value.text()))
            .collect();
        swept.reverse();
        self.changes.clone().into_iter().chain(swept).collect()
    }

    /// The experiment of one combination, counted from 0. The others are neither checked nor meshed.
    pub fn member(&self, index: usize) -> Result<Experiment> {
        check_name(&self.name)?;
        let count = self.member_count();
        if index >= count {
            let message = format!("there is no member {index}; give a number below {count}");
            return Err(Error::input(&self.name, message));
        }
        let mut root = self.root.clone();
        for (key, value) in self.sweep.combination(index) {
            root.set(key, value.clone())?;
        }
        let source = MeshSource::Folder(&self.folder);
        let mut experiment =
            Experiment::new(&self.name, &root, source, self.member_changes(index))?;
        experiment.notes.extend_from_slice(&self.notes);
        if experiment.operations.saturating_mul(count) > MOST_NAMED_OPERATIONS {
            let message = format!(
                "written out in all members of the sweep, the names have over {MOST_NAMED_OPERATIONS} operations; split the sweep"
            );
            return Err(experiment.places.error("define", message));
        }
        let mut claims = Vec::new();
        for claim in std::mem::take(&mut experiment.claims) {
            if self
                .is_about(&claim.conditions, index)
                .map_err(|message| claim.place.error(format!("where: {message}")))?
            {
                claims.push(claim);
            }
        }
        experiment.claims = claims;
        Ok(experiment)
    }

    /// Whether a claim's conditions hold for a member, also where `--set` has narrowed the sweep.
    fn is_about(&self, conditions: &[String], index: usize) -> std::result::Result<bool, String> {
        if conditions.is_empty() {
            return Ok(true);
        }
        let mut candidates = vec![self.member_values(index)];
        candidates.extend(self.written_values.iter().map(|own| vec![own.clone()]));
        Ok(filter::admitted(conditions, &candidates)?[0])
    }

    /// The experiments: one for each combination of the sweep, with the last key changing fastest.
    pub fn experiments(&self) -> Result<Vec<Experiment>> {
        (0..self.member_count())
            .map(|index| self.member(index))
            .collect()
    }

    /// The one experiment of a file without a sweep.
    pub fn experiment(&self) -> Result<Experiment> {
        match self.sweep.keys().next() {
            Some(key) => Err(self.root.place.error(format!(
                "the file is a sweep; choose one combination, as with --set {key}=…"
            ))),
            None => self.member(0),
        }
    }
}

/// Whether a YAML file is a paper, and no experiment.
pub(crate) fn is_paper(path: &Path) -> bool {
    // A pipe can be read only once.
    let bytes = path
        .is_file()
        .then(|| text::read_file(path, LARGEST_MB).ok())
        .flatten();
    let text = text::decode(&bytes.unwrap_or_default());
    text.to_lowercase().contains("experiments")
        && yaml::parse(&text, "", false).is_ok_and(|document| lists_experiments(&document.root))
}

fn lists_experiments(root: &Node) -> bool {
    root.child("experiments").is_some() && root.child("domain").is_none()
}

fn check_name(name: &str) -> Result<()> {
    let is_plain = |c: char| !c.is_control() && !"/\\:*?\"<>|".contains(c);
    let has_plain_ends = !name.starts_with('.') && !name.ends_with(['.', ' ']);
    if (1..=200).contains(&name.len()) && has_plain_ends && name.chars().all(is_plain) {
        return Ok(());
    }
    let message = "this name cannot be a folder on every system; use letters, digits and dashes, with no dot first";
    Err(Error::input(format!("{name:?}"), message))
}
