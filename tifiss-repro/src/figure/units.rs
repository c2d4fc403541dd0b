//! The units of length and colour that shapes and pixels share.

use crate::error::{Error, Result};

/// Device units in one point. Plotters takes whole numbers, and a PNG is drawn this large and then halved.
pub(super) const SCALE: f64 = 4.0;

/// In points, from the top left.
pub(super) type Position = [f64; 2];
pub(super) type Colour = [u8; 3];

pub(super) const INK: Colour = [30, 30, 30];
pub(super) const GRID: Colour = [222, 222, 222];
pub(super) const PAPER: Colour = [255; 3];

/// Passes the width and the height of a panel.
pub(super) fn checked_size(size: [f64; 2]) -> Result<[f64; 2]> {
    if size.iter().all(|length| (60.0..=1500.0).contains(length)) {
        return Ok(size);
    }
    Err(Error::input(
        "size",
        "give a width and a height in points, each from 60 to 1500",
    ))
}
