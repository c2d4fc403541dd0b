//! Adaptive finite elements on triangles: plain, goal-oriented, stochastic Galerkin and stochastic collocation.
//!
//! This is Example 1 of *T-IFISS: a toolbox for adaptive FEM computation* (Bespalov, Rocchi, Silvester):
//!
//! ```
//! use tifiss_core::estimate::TwoLevel;
//! use tifiss_core::mark::Doerfler;
//! use tifiss_core::mesh::Shape;
//! use tifiss_core::{Adaptive, Diffusion, Problem, Stop};
//!
//! let problem = Problem::new().diffusion(Diffusion::diagonal(1.0, 100.0)).source(1.0);
//! let adaptive = Adaptive::new(Shape::Square.mesh(3)?, problem)
//!     .estimator(TwoLevel::on_edges())
//!     .marker(Doerfler::new(0.5)?);
//!
//! for iteration in adaptive.iterations(Stop::at_tolerance(1e-3)) {
//!     let iteration = iteration?;
//!     println!("{:>6} dofs, estimate {:.3e}", iteration.solution().dofs(), iteration.estimate());
//! }
//! # Ok::<(), tifiss_core::Error>(())
//! ```
//!
//! [`Adaptive`] also takes a [`Goal`] and a [`random`] coefficient. An [estimator](estimate::Estimator) or a
//! [marking strategy](mark::Marker) of your own is one small trait, or a closure.
//!
//! Work runs on the current rayon pool, and gives the same bits at any number of threads.

mod adapt;
mod assemble;
mod block;
mod coupling;
mod element;
mod elementary;
mod error;
pub mod estimate;
mod expression;
mod field;
mod geometry;
mod hash;
mod integrate;
mod lanes;
mod line;
pub mod mark;
mod memo;
pub mod mesh;
mod parallel;
mod problem;
pub mod quadrature;
pub mod random;
mod scheme;
mod solution;
mod solve;
mod space;

pub use adapt::{Adaptive, Iteration, Iterations, Reason, Stop, Timings, Unresolved};
pub use element::{Element, Subdivision};
pub use error::{Datum, Error, Result};
pub use expression::{Definitions, Expression};
pub use problem::{Boundary, Condition, Diffusion, Elasticity, Field, Goal, Plane, Problem};
pub use scheme::{Choice, Levels, Limits, SparseGrid};
pub use solution::{
    Component, Exact, LinearSystem, Sampled, Solution, Statistics, Stress, TrueError,
};
pub use solve::Solver;
pub use space::Quadrature;
/// The sparse matrices of a [`LinearSystem`].
pub use sprs;

/// The SHA-256 digest of this crate's sources, in hexadecimal.
pub const SOURCE_DIGEST: &str = env!("SOURCE_DIGEST");
