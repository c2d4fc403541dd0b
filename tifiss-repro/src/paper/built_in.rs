//! The paper that is built in: *T-IFISS: a toolbox for adaptive FEM computation* (Bespalov, Rocchi, Silvester).

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use super::file::{Item, PaperFile};
use super::open::{Paper, number_of};
use crate::archive::Archive;
use crate::error::{Error, Result};
use crate::experiment::ExperimentFile;
use crate::figure::Figure;
use crate::study::BUILT_IN;

const PATH: &str = "experiments/papers/t-ifiss.yaml";

static FILE: LazyLock<PaperFile> = LazyLock::new(|| {
    let text = |path: &str| match BUILT_IN.iter().find(|file| file.0 == path) {
        Some(file) => Ok(String::from_utf8_lossy(file.1)),
        None => Err(Error::input(path, "this file is not built in")),
    };
    let files = |given: &str| {
        let (path, name) = (
            given.replace("..", "experiments"),
            Path::new(given).file_stem().unwrap_or_default(),
        );
        Ok(vec![(
            ExperimentFile::parse(&name.to_string_lossy(), &text(&path)?)?,
            PathBuf::from(path),
        )])
    };
    text(PATH)
        .and_then(|own| PaperFile::new(&own, PATH, files))
        .expect("the built-in paper is sound")
});

impl Paper {
    /// The number of figures in the T-IFISS paper.
    pub const FIGURES: usize = 12;
    /// The number of its tables.
    pub const TABLES: usize = 3;

    /// The T-IFISS paper. It reads an archive, and checks the hashes of all its runs.
    pub fn open(archive: &Archive) -> Result<Self> {
        Self::new(FILE.clone(), archive)
    }

    /// What a figure of the T-IFISS paper shows.
    pub fn figure_caption(number: usize) -> Result<&'static str> {
        caption(&FILE.figures(), "figure", number)
    }

    /// What a table of the T-IFISS paper shows.
    pub fn table_caption(number: usize) -> Result<&'static str> {
        caption(&FILE.tables(), "table", number)
    }

    /// The figure named `spread`. In the T-IFISS paper it is Example 1's outcome under many tie orders.
    pub fn spread(&self) -> Result<Figure> {
        self.figure_named("spread")
    }
}

fn caption(items: &[Item<'static>], sort: &str, number: usize) -> Result<&'static str> {
    Ok(items[number_of(items, sort, &number.to_string())? - 1].caption)
}
