//! End-to-end tests of the command.

mod archive;
mod as_built;
mod claims;
mod confirming;
mod defining;
mod degrees;
mod domains;
mod doubting;
mod enclosing;
mod foreign;
mod interrupting;
mod known;
mod naming;
mod papers;
mod presenting;
mod refusals;
mod released;
mod spelling;
mod study;
mod sweeps;
mod systems;
mod unfinished;
mod validating;
mod verifying;
mod versions;
mod writing;
