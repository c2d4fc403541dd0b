//! `manifest.yaml`: where a run came from.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// The newest version of the archive format. A run has the oldest that holds its files.
pub(crate) const FORMAT: u32 = 2;

/// What `stopped` says of a run that an error ended.
pub(crate) const FAILED: &str = "failed";
/// What `stopped` says of a run that was ended from outside.
pub(crate) const INTERRUPTED: &str = "interrupted";

/// The provenance of a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Manifest {
    /// The version of the archive format.
    pub format: u32,
    /// The SHA-256 hash of everything that decides the recorded files.
    pub input_hash: String,
    /// The keys that `--set` or a sweep gave.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub settings: BTreeMap<String, String>,
    /// The code that made the run.
    pub code: Code,
    /// Where it was made.
    pub machine: Machine,
    /// When it ended, in UTC.
    pub date: String,
    /// How long it took.
    pub seconds: f64,
    /// The linear solver.
    pub solver: String,
    /// Why it stopped.
    pub stopped: String,
    /// What made it fail, or what interrupted it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cause: Option<String>,
    /// The doubts that arose in solving. [`Run::warnings`](crate::Run::warnings) has these and more.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

impl Manifest {
    pub(crate) fn is_finished(&self) -> bool {
        ![FAILED, INTERRUPTED].contains(&&*self.stopped)
    }

    /// The date, to the minute.
    pub(crate) fn minute(&self) -> String {
        let start: String = self.date.chars().take(16).collect();
        start.replace('T', " ")
    }

    /// The settings, as `--set` takes them.
    pub(crate) fn assignments(&self) -> String {
        let pairs = self.settings.iter();
        Vec::from_iter(pairs.map(|(key, value)| format!("{key}={value}"))).join(" ")
    }

    /// Whether this is a full run of the inputs that the other left unfinished.
    pub(crate) fn completes(&self, other: &Self) -> bool {
        self.is_finished() && !other.is_finished() && self.input_hash == other.input_hash
    }

    /// The id of an unfinished run with this many rows. It leaves the full run's id free.
    #[cfg(feature = "engine")]
    pub(crate) fn unfinished_id(&self, rows: usize) -> String {
        let facts = format!(
            "{}{}{}{rows}",
            self.input_hash,
            self.code.identity(),
            self.stopped
        );
        crate::text::sha256(facts)[..super::layout::ID_LENGTH].into()
    }
}

/// A version of the code.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Code {
    /// The crates' version.
    pub version: String,
    /// The commit, if the code was built in a checkout.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub commit: Option<String>,
    /// Whether the code differed from that commit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dirty: Option<bool>,
    /// The digest of both crates' sources.
    pub source_digest: String,
    /// The versions of the crates that decide the numbers. Older runs, and builds without a lock file, have none.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub dependencies: BTreeMap<String, String>,
}

impl Code {
    /// What makes two builds the same code, and goes into a run's id: the sources and the dependencies.
    pub(crate) fn identity(&self) -> String {
        let pairs = self.dependencies.iter();
        let pairs = pairs.map(|(name, version)| format!(" {name}={version}"));
        self.source_digest.clone() + &pairs.collect::<String>()
    }

    /// A short name: the start of the commit. Code that no commit holds also has `+` and a hash of itself.
    pub fn label(&self) -> String {
        let own = &crate::text::sha256(self.identity())[..6];
        let start = |commit: &String| commit.chars().take(7).collect::<String>();
        match self.commit.as_ref().map(start) {
            Some(commit) if self.dirty == Some(true) => format!("{commit}+{own}"),
            Some(commit) => commit,
            None => format!("{}+{own}", self.version),
        }
    }
}

/// A compiler and a computer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Machine {
    /// The compiler's version.
    pub compiler: String,
    /// Its target triple.
    pub target: String,
    /// The processor, with its widest vector instructions.
    pub cpu: String,
    /// The number of threads.
    pub threads: usize,
}

#[cfg(feature = "engine")]
impl Code {
    /// The version of the running code.
    pub fn current() -> Self {
        let commit = Some(env!("COMMIT").to_owned()).filter(|commit| !commit.is_empty());
        Self {
            version: env!("CARGO_PKG_VERSION").into(),
            dirty: commit.as_ref().map(|_| env!("DIRTY") == "true"),
            commit,
            source_digest: crate::text::sha256(
                [tifiss_core::SOURCE_DIGEST, env!("SOURCE_DIGEST")].concat(),
            ),
            dependencies: env!("DEPENDENCIES")
                .split(' ')
                .filter_map(|pair| pair.split_once('='))
                .map(|(name, version)| (name.into(), version.into()))
                .collect(),
        }
    }
}

#[cfg(feature = "engine")]
impl Machine {
    /// The computer that this code runs on.
    pub fn current() -> Self {
        let facts = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let model = facts
            .lines()
            .filter(|line| line.starts_with("model name"))
            .find_map(|line| line.split_once(':'));
        #[cfg(target_arch = "x86_64")]
        let vectors = match (
            is_x86_feature_detected!("avx512f"),
            is_x86_feature_detected!("avx2"),
        ) {
            (true, _) => " (AVX-512)",
            (_, true) => " (AVX2)",
            _ => " (SSE2)",
        };
        #[cfg(not(target_arch = "x86_64"))]
        let vectors = "";
        Self {
            compiler: env!("COMPILER").into(),
            target: env!("BUILD_TARGET").into(),
            cpu: format!(
                "{}{vectors}",
                model.map_or(std::env::consts::ARCH, |model| model.1.trim())
            ),
            threads: rayon::current_num_threads(),
        }
    }
}
