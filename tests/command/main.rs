//! End-to-end tests of the command.

mod archive;
mod known;
mod presenting;
mod refusals;
mod released;
mod study;
mod validating;
mod verifying;
