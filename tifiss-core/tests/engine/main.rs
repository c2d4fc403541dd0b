//! The engine, through its public interface.

mod common;
mod convergence;
mod curves;
mod invariance;
mod quadrature;
mod random;
mod rounding;
mod true_error;
