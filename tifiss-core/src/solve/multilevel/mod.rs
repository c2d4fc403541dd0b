//! The Galerkin system of a space with a mesh for each index.

mod details;
mod factored;
mod half;
mod operator;
mod schur;

pub(crate) use details::parametric_indicators;
pub(crate) use factored::Factored;
pub(crate) use operator::Operator;
pub(crate) use schur::Coefficients;
