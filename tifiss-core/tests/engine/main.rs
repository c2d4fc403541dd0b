//! The engine, through its public interface.

mod common;
mod convergence;
mod curves;
mod random;
