//! Writing a file whole or not at all.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

/// More links in a row than this are a loop.
const MOST_LINKS: usize = 40;

/// Writes a file, making its folder if need be. If that fails, a file that was there stays as it was.
///
/// A replaced file keeps its permissions, and a link its target. What cannot be replaced is written in place: a
/// device, a pipe, or a file in a folder that takes no new files.
pub fn write_file(path: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> Result<()> {
    let path = path.as_ref();
    write(path, contents.as_ref()).map_err(Error::io("write", path))
}

fn write(path: &Path, contents: &[u8]) -> io::Result<()> {
    fs::create_dir_all(folder_of(path))?;
    let Some(target) = replaceable(path) else {
        return fs::write(path, contents);
    };
    if target.exists() {
        // Renaming would pass over the file's own protection.
        fs::File::options().write(true).open(&target)?;
    }
    // A file that is mounted by itself, as in a container, is busy, and its folder may be read-only.
    let held_in_place = [
        ErrorKind::PermissionDenied,
        ErrorKind::ResourceBusy,
        ErrorKind::ReadOnlyFilesystem,
    ];
    match replace(&target, contents) {
        Err(error) if held_in_place.contains(&error.kind()) => fs::write(path, contents),
        outcome => outcome,
    }
}

/// The ordinary file, new or old, that a path leads to.
fn replaceable(path: &Path) -> Option<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        // The files there stand for open streams, as /dev/stdout does, even if these lead to ordinary files.
        let folder = folder_of(&path).canonicalize().ok()?;
        if folder.starts_with("/proc") || folder.starts_with("/dev/fd") {
            return None;
        }
        match fs::read_link(&path) {
            Ok(target) => path = folder.join(target),
            Err(_) => return (path.is_file() || !path.exists()).then_some(path),
        }
    }
    None
}

/// Writes a hidden file, and renames it to this path. A link there is replaced, and not followed.
pub(crate) fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let mut draft =
        tempfile::Builder::new().make_in(folder_of(path), |path| fs::File::create_new(path))?;
    if let Some(old) = fs::symlink_metadata(path)
        .ok()
        .filter(fs::Metadata::is_file)
    {
        inherit(draft.as_file(), &old);
    }
    draft.as_file_mut().write_all(contents)?;
    draft.as_file().sync_all()?;
    draft.persist(path)?;
    Ok(())
}

/// Gives a file the owner, the group and the permissions of another, as far as the system allows.
fn inherit(file: &fs::File, old: &fs::Metadata) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        drop(fchown(file, None, Some(old.gid())));
        drop(fchown(file, Some(old.uid()), None));
    }
    drop(file.set_permissions(old.permissions()));
}

fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if folder != Path::new("") => folder,
        _ => Path::new("."),
    }
}
