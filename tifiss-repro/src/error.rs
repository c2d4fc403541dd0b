//! Errors, each with its place and its remedy.

use std::fmt;
use std::path::Path;

/// The result of anything in this crate that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// Why something could not be done.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file, an argument or a request is wrong.
    #[error("{place}: {message}")]
    Input {
        /// A file with its line, an argument, or a run.
        place: String,
        /// The cause and the remedy.
        message: String,
    },
    /// A file of an archived run is missing, unreadable or fails its hash.
    #[error("{run}: {file} {message}")]
    Corrupt {
        /// The run's name and id.
        run: String,
        /// The file within the run.
        file: String,
        /// What is wrong with it.
        message: String,
    },
    /// The system refused to read or write.
    #[error("cannot {action} {path}: {source}")]
    Io {
        /// What was tried.
        action: &'static str,
        /// On which file.
        path: String,
        /// The system's reason.
        source: std::io::Error,
    },
    /// The engine refused a problem that came from no file.
    #[cfg(feature = "engine")]
    #[error(transparent)]
    Engine(#[from] tifiss_core::Error),
}

impl Error {
    pub(crate) fn input(place: impl fmt::Display, message: impl fmt::Display) -> Self {
        Self::Input {
            place: place.to_string(),
            message: message.to_string(),
        }
    }

    pub(crate) fn io(action: &'static str, path: &Path) -> impl FnOnce(std::io::Error) -> Self {
        move |source| Self::Io {
            action,
            path: path.display().to_string(),
            source,
        }
    }
}

/// The message itself, since notebooks and `main` show errors this way.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The end of a message about an unknown word: the nearest known one, or else all of them.
pub(crate) fn suggest<'a>(unknown: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<_> = known.into_iter().collect();
    let unknown: String = unknown.to_lowercase().chars().take(100).collect();
    let scored = known.iter().map(|word| {
        (
            strsim::normalized_damerau_levenshtein(&unknown, &word.to_lowercase()),
            word,
        )
    });
    match scored.rev().max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((likeness, word)) if likeness >= 0.6 => format!("did you mean `{word}`?"),
        Some(_) => format!("choose from {}", known.join(", ")),
        None => "there are none".into(),
    }
}
