//! The engine, through its public interface.

mod bound;
mod collocation;
mod common;
mod convergence;
mod curves;
mod degrees;
mod elasticity;
mod invariance;
mod manufactured;
mod multilevel;
mod quadrature;
mod random;
mod random_elasticity;
mod reaction;
mod rounding;
mod true_error;
