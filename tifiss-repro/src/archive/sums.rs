//! `SHA256SUMS`, and reading a run's files without ever leaving its folder.

use std::fs;

use super::entry::Entry;
use super::layout::{Files, SUMS};
use crate::error::{Error, Result};
use crate::text;

const LARGEST_FILE_MB: u64 = 4096;

/// The list that `sha256sum -c` reads.
#[cfg(feature = "engine")]
pub(super) fn list(files: &Files) -> String {
    files
        .iter()
        .map(|(name, content)| format!("{}  {name}\n", text::sha256(content)))
        .collect()
}

/// Every listed file, once its hash is checked.
pub(super) fn read(entry: &Entry) -> Result<Files> {
    if entry.link().is_some() {
        return Err(entry.corrupt(
            "the folder",
            "is a link or lies behind one, which is never followed; copy the run into the archive",
        ));
    }
    let mut files = Files::new();
    for (line, text) in (1..).zip(read_file(entry, SUMS)?.lines()) {
        let parts = text
            .split_once("  ")
            .or_else(|| text.split_once(" *"))
            .filter(|(hash, _)| hash.len() == 64);
        let (hash, name) = parts
            .ok_or_else(|| entry.corrupt(SUMS, format!("has no hash and name in line {line}")))?;
        let name = name.strip_prefix("./").unwrap_or(name);
        let content = read_file(entry, name)?;
        // A list made on Windows may have the hash of the text with CRLF.
        let agrees = |content: &str| text::sha256(content).eq_ignore_ascii_case(hash);
        if !agrees(&content) && !agrees(&content.replace('\n', "\r\n")) {
            return Err(entry.corrupt(name, "fails its hash: it was changed or cut short"));
        }
        files.insert(name.into(), content);
    }
    Ok(files)
}

/// A file's text with LF line ends, as it was before git on Windows checked it out.
fn read_file(entry: &Entry, name: &str) -> Result<String> {
    let mut path = entry.path().to_owned();
    for part in name.split('/') {
        if part.is_empty()
            || part.starts_with('.')
            || !part
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c))
        {
            return Err(entry.corrupt(
                SUMS,
                format!("lists `{name}`, which is no plain path within the run"),
            ));
        }
        path.push(part);
        match fs::symlink_metadata(&path) {
            Ok(facts) if facts.is_file() || facts.is_dir() => {}
            Ok(_) => {
                return Err(entry.corrupt(name, "is a link or a device, which is never followed"));
            }
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => {
                return Err(entry.corrupt(name, "is missing"));
            }
            Err(error) => return Err(entry.corrupt(name, format!("is unreadable: {error}"))),
        }
    }
    let bytes = text::read_file(&path, LARGEST_FILE_MB).map_err(|error| match error {
        Error::Io { source, .. } => entry.corrupt(name, format!("is unreadable: {source}")),
        _ => entry.corrupt(name, format!("is larger than {LARGEST_FILE_MB} MB")),
    })?;
    let content = String::from_utf8(bytes).map_err(|_| entry.corrupt(name, "is not UTF-8 text"))?;
    Ok(if content.contains('\r') {
        content.replace("\r\n", "\n")
    } else {
        content
    })
}
