//! An experiment file: its text, what `--set` changes in it, and the combinations of its sweep.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::places::join;
use super::resolved::{Experiment, MeshSource};
use super::yaml::{Content, Node, fold_key};
use crate::error::{Error, Result};
use crate::text;

const LARGEST_FILE_MB: u64 = 4;
const MOST_COMBINATIONS: usize = 10_000;

/// An experiment file as it was read. It holds one experiment, or with a `sweep` one for each combination.
#[derive(Clone, Debug)]
pub struct ExperimentFile {
    name: String,
    /// What the path of a mesh file is relative to.
    folder: PathBuf,
    root: Node,
    sweep: Vec<(String, Vec<Node>)>,
    changes: BTreeMap<String, String>,
}

impl ExperimentFile {
    /// Reads a file. The experiment's name is the file's stem.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let text = text::decode(&text::read_file(path, LARGEST_FILE_MB)?);
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        Self::new(
            &name,
            path.parent().unwrap_or(Path::new("")),
            Node::parse(&text, &path.display().to_string(), true)?,
        )
    }

    /// Reads YAML text. The path of a mesh file is then relative to the working folder.
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        Self::new(name, Path::new(""), Node::parse(text, name, true)?)
    }

    /// The file itself, or the YAML files in a folder and below it, in order.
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
                && (is_yaml || is_folder && !own.join("SHA256SUMS").exists())
            {
                found.extend(Self::find(own)?);
            }
        }
        found.sort();
        Ok(found)
    }

    fn new(name: &str, folder: &Path, mut root: Node) -> Result<Self> {
        let sweep = root.take("sweep");
        let mut file = Self {
            name: name.into(),
            folder: folder.into(),
            root,
            sweep: Vec::new(),
            changes: BTreeMap::new(),
        };
        sweep.map_or(Ok(()), |sweep| file.add_sweep("", sweep))?;
        Ok(file)
    }

    fn add_sweep(&mut self, key: &str, node: Node) -> Result<()> {
        match node.content {
            Content::Empty if key.is_empty() => Ok(()),
            Content::Map(members) => members.into_iter().try_for_each(|m| self.add_sweep(&join(key, m.key), m.value)),
            _ if self.sweep.iter().any(|entry| overlap(&entry.0, key)) => {
                Err(node.place.error(format!("the sweep varies `{key}` twice; keep one list")))
            }
            Content::List(values) if !values.is_empty() && !key.is_empty() => {
                self.sweep.push((key.into(), values));
                if self.member_count() > MOST_COMBINATIONS {
                    return Err(node.place.error(format!("the sweep has over {MOST_COMBINATIONS} combinations; split it")));
                }
                Ok(())
            }
            _ => Err(node.place.error("a sweep gives each key a list of values, as in `sweep: {method.theta: [0.3, 0.5]}`")),
        }
    }

    /// Applies `key=value`, with a dotted key and a value in YAML. A key that the sweep varies is no longer varied.
    pub fn set(mut self, assignment: &str) -> Result<Self> {
        let source = format!("--set {assignment}");
        let (key, text) = assignment
            .split_once('=')
            .ok_or_else(|| Error::input(&source, "write KEY=VALUE, as in method.theta=0.3"))?;
        let (key, value) = (fold_key(key), Node::parse(text, &source, false)?);
        if key == "sweep" {
            self.sweep.clear();
            return self.add_sweep("", value).map(|()| self);
        }
        let swept = key.strip_prefix("sweep.");
        let target = swept.unwrap_or(&key);
        if let Some((outer, _)) = self
            .sweep
            .iter()
            .find(|entry| target.starts_with(&format!("{}.", entry.0)))
        {
            return Err(Error::input(
                source,
                format!("the sweep replaces all of `{outer}`; set that, or change the sweep"),
            ));
        }
        self.sweep.retain(|entry| !overlap(&entry.0, target));
        if swept.is_some() {
            self.add_sweep(target, value)?;
        } else {
            self.changes.insert(key.clone(), value.text());
            self.root.set(&key, value)?;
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
        !self.sweep.is_empty()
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
        self.sweep
            .iter()
            .fold(1, |count, entry| count.saturating_mul(entry.1.len()))
    }

    /// The swept keys with their values in one combination. The last key changes fastest.
    fn combination(&self, mut index: usize) -> impl Iterator<Item = (&String, &Node)> {
        self.sweep.iter().rev().map(move |(key, values)| {
            let value = &values[index % values.len()];
            index /= values.len();
            (key, value)
        })
    }

    /// What [`Experiment::changes`] gives for a member, even if that member is faulty.
    pub fn member_changes(&self, index: usize) -> BTreeMap<String, String> {
        let swept = self
            .combination(index)
            .map(|(key, value)| (key.clone(), value.text()));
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
        for (key, value) in self.combination(index) {
            root.set(key, value.clone())?;
        }
        let source = MeshSource::Folder(&self.folder);
        Experiment::new(&self.name, &root, source, self.member_changes(index))
    }

    /// The experiments: one for each combination of the sweep, with the last key changing fastest.
    pub fn experiments(&self) -> Result<Vec<Experiment>> {
        (0..self.member_count())
            .map(|index| self.member(index))
            .collect()
    }

    /// The one experiment of a file without a sweep.
    pub fn experiment(&self) -> Result<Experiment> {
        match self.sweep.first() {
            Some((key, _)) => Err(self.root.place.error(format!(
                "the file is a sweep; choose one combination, as with --set {key}=…"
            ))),
            None => self.member(0),
        }
    }
}

/// Whether one dotted key is the other, or lies within it.
fn overlap(first: &str, second: &str) -> bool {
    first.split('.').zip(second.split('.')).all(|(a, b)| a == b)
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
