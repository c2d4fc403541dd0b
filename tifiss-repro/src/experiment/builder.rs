//! What the engine's objects are built from.

use super::sections::Settings;
use crate::document::places::Places;
use crate::domain::Domain;
use crate::error::Result;

pub(super) struct Builder<'a> {
    pub settings: &'a Settings,
    pub domain: &'a Domain,
    pub places: &'a Places,
}

impl Builder<'_> {
    /// Places an error of the engine at a key.
    pub fn at<T>(&self, path: &str, result: tifiss_core::Result<T>) -> Result<T> {
        result.map_err(|error| self.places.error(path, error))
    }
}
