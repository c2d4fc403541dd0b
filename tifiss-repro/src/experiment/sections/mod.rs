//! The sections of an experiment file. Each file here has a section's keys, its types, and its own rules.

mod claim;
mod collocation;
mod domain;
mod draft;
mod elasticity;
mod formula;
mod goal;
mod method;
mod printed;
mod problem;
mod random;
mod recording;
mod rules;
mod settings;
mod stop;

pub(crate) use claim::{Claim, Statement};
pub(crate) use domain::Geometry;
pub(crate) use elasticity::{Elasticity, Material};
pub(crate) use formula::{Formula, OnAxes};
pub(crate) use goal::{Goal, Mollifier};
pub(crate) use method::{Estimator, IterativeSolver, Mark, Method, Strategy};
pub(crate) use printed::{Printed, parse_indices, show_indices};
pub(crate) use problem::{Condition, Diffusion, Problem, Region, Rule};
pub(crate) use random::{Distribution, Random, Series, Terms};
pub(crate) use recording::{Ensemble, Reference, ReferenceIndices, Wish, lattice_degree};
pub(super) use rules::read;
pub(crate) use settings::Settings;
pub(super) use settings::keys;
