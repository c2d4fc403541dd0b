//! The coarse mesh of an experiment, with its named groups.
//!
//! A polygon or a file is first turned into canonical Gmsh text. That text is hashed and archived, and the run itself
//! starts from it, so a rerun needs neither the file nor the mesher.

mod contents;
mod file;
mod gmsh;
mod group;
mod place;
mod polygon;
mod seam;
mod selection;

use std::sync::Arc;

pub(crate) use file::MeshFile;
pub(crate) use gmsh::Elements;
pub(crate) use group::{Dimension, Group, groups_by_label};
pub(crate) use selection::Selection;
use tifiss_core::mesh::{Mesh, Point, Shape};

use crate::error::Result;

#[derive(Clone)]
pub(crate) enum Domain {
    Structured(Shape, usize),
    Meshed(Arc<Meshed>),
}

pub(crate) struct Meshed {
    mesh: Mesh,
    groups: Vec<Group>,
    text: String,
}

impl Domain {
    pub fn from_polygon(
        vertices: &[Point],
        holes: &[Vec<Point>],
        slits: &[Vec<Point>],
        size: f64,
    ) -> Result<Self> {
        Self::from_archive(&polygon::canonical_text(vertices, holes, slits, size)?)
    }

    /// The domain of an experiment whose boundary rules name these groups.
    pub fn from_file(file: &MeshFile, named: &[&str]) -> Result<Self> {
        Self::from_archive(&file.canonical_text(named))
    }

    pub fn from_archive(text: &str) -> Result<Self> {
        let (mesh, groups) = gmsh::read(text.as_bytes(), "mesh.msh")?.build()?;
        Ok(Self::Meshed(Arc::new(Meshed {
            mesh,
            groups,
            text: text.into(),
        })))
    }

    pub fn mesh(&self) -> tifiss_core::Result<Mesh> {
        match self {
            Self::Structured(shape, level) => shape.mesh(*level),
            Self::Meshed(meshed) => Ok(meshed.mesh.clone()),
        }
    }

    /// The canonical text, unless the mesh is a structured one.
    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Structured(..) => None,
            Self::Meshed(meshed) => Some(&meshed.text),
        }
    }

    pub fn groups(&self) -> &[Group] {
        match self {
            Self::Structured(..) => &[],
            Self::Meshed(meshed) => &meshed.groups,
        }
    }

    /// The group with this name or number, or else why there is none.
    pub fn group(&self, dimension: Dimension, wanted: &str) -> std::result::Result<&Group, String> {
        group::find(self.groups(), dimension, wanted)
    }

    /// The one way in which canonical settings name a group.
    pub fn spelling(&self, group: &Group) -> String {
        let name = group.name_or_number();
        let found = self.group(group.dimension, &name);
        if name.trim() == name && found.is_ok_and(|found| found.number == group.number) {
            name
        } else {
            group.number.to_string()
        }
    }
}
