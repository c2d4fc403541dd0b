//! The primal problem and its dual, which go through every stage together.

use crate::error::Result;

/// Something of the primal problem, and if there is a goal the same of the dual one.
#[derive(Clone, Debug)]
pub(crate) struct Pair<T> {
    pub primal: T,
    pub dual: Option<T>,
}

impl<T> Pair<T> {
    pub fn alone(primal: T) -> Self {
        Self { primal, dual: None }
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        std::iter::once(&self.primal).chain(&self.dual)
    }

    pub fn as_ref(&self) -> Pair<&T> {
        Pair {
            primal: &self.primal,
            dual: self.dual.as_ref(),
        }
    }

    pub fn map<U>(self, mut change: impl FnMut(T) -> U) -> Pair<U> {
        Pair {
            primal: change(self.primal),
            dual: self.dual.map(change),
        }
    }

    pub fn try_map<U>(self, mut change: impl FnMut(T) -> Result<U>) -> Result<Pair<U>> {
        Ok(Pair {
            primal: change(self.primal)?,
            dual: self.dual.map(change).transpose()?,
        })
    }

    pub fn zip<U>(self, other: Pair<U>) -> Pair<(T, U)> {
        Pair {
            primal: (self.primal, other.primal),
            dual: self.dual.zip(other.dual),
        }
    }
}
