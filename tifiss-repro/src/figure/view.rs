//! Which part of a snapshot is drawn, and how large.

use super::axis::Axis;
use super::clip::Window;
use super::units::checked_size;
use crate::archive::Snapshot;
use crate::error::{Error, Result};

/// How a mesh or a field is seen. By default it is whole.
///
/// ```no_run
/// # let snapshot = tifiss_repro::Archive::at("results").run("example2")?.last_snapshot()?;
/// let corner = tifiss_repro::View::default().zoom([-0.01, 0.01], [-0.01, 0.01])?;
/// corner.mesh(&snapshot)?.save("corner.pdf")?;
/// # Ok::<(), tifiss_repro::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct View {
    pub(super) window: Option<Window>,
    pub(super) size: Option<[f64; 2]>,
}

impl View {
    /// Shows only what lies between two x and between two y. Colours then span the values in there.
    pub fn zoom(self, x: [f64; 2], y: [f64; 2]) -> Result<Self> {
        Axis::between("zoom", x, false).and(Axis::between("zoom", y, false))?;
        Ok(Self {
            window: Some([x, y]),
            ..self
        })
    }

    /// Fits the domain into this many points.
    pub fn size(self, width: f64, height: f64) -> Result<Self> {
        Ok(Self {
            size: Some(checked_size([width, height])?),
            ..self
        })
    }

    /// The axes of x and y: the window, or else the domain with a margin.
    pub(super) fn axes(&self, snapshot: &Snapshot, margin: f64) -> [Axis; 2] {
        [0, 1].map(|k| match self.window {
            Some(window) => Axis::exactly(window[k]),
            None => Axis::around(
                snapshot.points().iter().map(|point| point[k]),
                false,
                margin,
            ),
        })
    }

    pub(super) fn empty(snapshot: &Snapshot) -> Error {
        let [x, y] = [0, 1].map(|k| {
            snapshot
                .points()
                .iter()
                .fold([f64::MAX, f64::MIN], |[low, high], point| {
                    [low.min(point[k]), high.max(point[k])]
                })
        });
        Error::input(
            "zoom",
            format!(
                "no part of the domain lies in this window; its x spans {x:?}, and its y {y:?}"
            ),
        )
    }
}
