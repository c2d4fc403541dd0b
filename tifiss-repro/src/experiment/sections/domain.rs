//! The section `domain`.

use serde::Deserialize;
use serde_json::Value;
use tifiss_core::mesh::{Point, Shape};

use super::draft::{set_default, typed};
use crate::document::keys::Kind::{Text, Variants, Whole};
use crate::document::keys::{Kind, POSITIVE, default, list, optional, points, required};
use crate::error::Result;

#[derive(Clone, Debug, Deserialize)]
#[serde(tag = "shape", rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Geometry {
    Square {
        level: usize,
    },
    UnitSquare {
        level: usize,
    },
    LShape {
        level: usize,
    },
    Slit {
        level: usize,
    },
    Polygon {
        vertices: Vec<Point>,
        holes: Vec<Vec<Point>>,
        slits: Vec<Vec<Point>>,
        size: f64,
    },
    File {
        path: String,
    },
}

pub(super) fn keys() -> Kind {
    let levels = || Whole(*Shape::LEVELS.start() as u64, *Shape::LEVELS.end() as u64);
    let level = || {
        vec![default(
            "level",
            levels(),
            "3",
            "Each level bisects every edge of the one before.",
        )]
    };
    let polygon = vec![
        required(
            "vertices",
            points(3),
            "The corners of the outline, in either direction.",
        ),
        default("holes", list(points(3)), "[]", "The corners of each hole."),
        default(
            "slits",
            list(points(2)),
            "[]",
            "The points along each slit.",
        ),
        optional(
            "size",
            POSITIVE,
            "The longest edge of the coarse mesh; by default an eighth of the domain's extent.",
        ),
    ];
    let file = vec![required("path", Text, "A Gmsh file, relative to this one.")];
    Variants(
        "shape",
        vec![
            (&["square"], level()),
            (&["unit-square"], level()),
            (&["l-shape", "l-shaped"], level()),
            (&["slit"], level()),
            (&["polygon"], polygon),
            (&["file"], file),
        ],
    )
}

pub(super) fn complete(domain: &mut Value) -> Result<()> {
    if let Some(vertices) = domain.get("vertices") {
        let vertices: Vec<Point> = typed(vertices)?;
        let extent = |axis: usize| {
            let along = || vertices.iter().map(|vertex| vertex[axis]);
            along().fold(f64::MIN, f64::max) - along().fold(f64::MAX, f64::min)
        };
        let largest = extent(0).max(extent(1)).clamp(1e-300, 1e300);
        set_default(domain, "size", largest / 8.0);
    }
    Ok(())
}
