//! What can go wrong, with its place and its remedy.

use std::fmt;

use crate::geometry::{Point, show};

/// The result of anything in this crate that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// One of the functions that define a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Datum {
    /// The coefficient A, or its mean a₀.
    Diffusion,
    /// The term a_m of a random coefficient, counted from 1.
    Term(usize),
    /// The source f.
    Source,
    /// The flux load q.
    Flux,
    /// The Dirichlet datum on the boundary that no rule takes.
    Dirichlet,
    /// The datum of a boundary rule, counted from 0.
    Rule(usize),
    /// The weight w of a goal.
    Weight,
    /// The flux p of a goal.
    GoalFlux,
    /// The exact solution or its gradient.
    Exact,
    /// The reaction coefficient c.
    Reaction,
    /// The Robin coefficient of a boundary rule, counted from 0.
    Robin(usize),
    /// Young's modulus, or its mean.
    Young,
    /// Poisson's ratio.
    Poisson,
}

impl fmt::Display for Datum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Diffusion => f.write_str("the diffusion coefficient"),
            Self::Term(m) => write!(f, "term {m} of the random coefficient"),
            Self::Source => f.write_str("the source"),
            Self::Flux => f.write_str("the flux"),
            Self::Dirichlet => f.write_str("the Dirichlet datum"),
            Self::Rule(rule) => write!(f, "the datum of boundary rule {}", rule + 1),
            Self::Weight => f.write_str("the goal's weight"),
            Self::GoalFlux => f.write_str("the goal's flux"),
            Self::Reaction => f.write_str("the reaction coefficient"),
            Self::Robin(rule) => write!(f, "the Robin coefficient of boundary rule {}", rule + 1),
            Self::Young => f.write_str("Young's modulus"),
            Self::Poisson => f.write_str("Poisson's ratio"),
            Self::Exact => f.write_str("the exact solution or its gradient"),
        }
    }
}

/// Why a mesh, a problem or a run was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields mean")]
pub enum Error {
    #[error("{datum} is NaN or infinite at {}; make it finite there", show(*at))]
    NotFinite { datum: Datum, at: Point },
    #[error("{datum} cannot be integrated near {}; it is too singular there, so correct it", show(*at))]
    NotIntegrable { datum: Datum, at: Point },
    #[error(
        "the diffusion coefficient is not positive definite at {}: its smallest eigenvalue is {eigenvalue}; \
         make it positive on the whole domain",
        show(*at)
    )]
    NotPositive { at: Point, eigenvalue: f64 },
    #[error(
        "the random coefficient is not positive at {}: with {terms} active term(s) its lower bound \
         a0 - sum |a_m| is {bound:.6}; raise the mean or scale the terms down",
        show(*at)
    )]
    RandomNotPositive { at: Point, bound: f64, terms: usize },
    #[error(
        "the piece of the domain that holds {} has no Dirichlet boundary, so the solution is not unique; \
         give a part of its boundary a Dirichlet or Robin condition, or give it a positive reaction",
        show(*at)
    )]
    NoDirichlet { at: Point },
    #[error(
        "boundary rule {} matches no edge: it holds at no coarse edge's midpoint, or earlier rules take \
         them all; correct it or remove it",
        rule + 1
    )]
    UnusedRule { rule: usize },
    #[error("the point {} lies outside the domain; move it inside", show(*at))]
    Outside { at: Point },
    #[error("{0}")]
    Mesh(String),
    #[error("{message} (character {column} of the expression)")]
    Expression { column: usize, message: String },
    #[error("{name} {message}")]
    Argument { name: &'static str, message: String },
    #[error(
        "the numbers leave the range or precision of floating point ({0}); rescale the data or the domain"
    )]
    Arithmetic(&'static str),
    #[error(
        "the iterative solver did not converge: the relative residual is {residual:.1e} after {steps} steps; \
         allow more steps, or make the random terms smaller"
    )]
    NoConvergence { steps: usize, residual: f64 },
    #[error(
        "rounding spoils the solution of the linear system; the diffusion coefficient has a contrast of {contrast:.1e}, \
         so lower that, or fix the value of a good conductor by a Dirichlet condition"
    )]
    Contrast { contrast: f64 },
    #[error(
        "{datum} is {value} at {}; it must not be negative, since the problem would not be positive definite",
        show(*at)
    )]
    Negative { datum: Datum, at: Point, value: f64 },
    #[error(
        "the equilibrated estimator has no guaranteed bound here: {0}, or choose another estimator"
    )]
    NoBound(String),
    #[error("{datum} is {value} at {}; it must be {range}", show(*at))]
    OutOfRange {
        datum: Datum,
        at: Point,
        value: f64,
        range: &'static str,
    },
    #[error(
        "the supports leave the piece of the body that holds {} free to {motions}; \
         clamp a part of its boundary, or add a roller against that",
        show(*at)
    )]
    RigidMotion { at: Point, motions: String },
    #[error(
        "rounding spoils the solution of the linear system; move Poisson's ratio away from 0.5, \
         lower the contrast of Young's modulus or the slenderness of the body, or take a lower degree"
    )]
    TooStiff,
    #[error("for {}: {error}", show_parameters(parameters))]
    AtParameters {
        parameters: Vec<f64>,
        error: Box<Error>,
    },
}

/// As `y1 = -1, y2 = 0.707107`. Of many, only those that are not 0.
fn show_parameters(parameters: &[f64]) -> String {
    let is_shown = |(_, y): &(usize, &f64)| parameters.len() <= 8 || **y != 0.0;
    let shown = (1..).zip(parameters).filter(is_shown);
    let mut parts =
        Vec::from_iter(shown.map(|(m, y)| format!("y{m} = {}", (y * 1e6).round() / 1e6 + 0.0)));
    match parts.len() {
        0 => parts.push("all parameters 0".into()),
        count if count < parameters.len() => parts.push("the others 0".into()),
        _ => {}
    }
    parts.join(", ")
}

impl Error {
    pub(crate) fn argument(name: &'static str, message: impl Into<String>) -> Self {
        Self::Argument {
            name,
            message: message.into(),
        }
    }
}

/// Passes a finite number greater than zero.
pub(crate) fn positive(name: &'static str, value: f64) -> Result<f64> {
    if value > 0.0 && value.is_finite() {
        Ok(value)
    } else {
        Err(Error::argument(
            name,
            format!("is {value}; it must be a positive number"),
        ))
    }
}
