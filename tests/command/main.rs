//! End-to-end tests of the command.

mod archive;
mod claims;
mod degrees;
mod domains;
mod doubting;
mod interrupting;
mod known;
mod naming;
mod presenting;
mod refusals;
mod released;
mod spelling;
mod study;
mod unfinished;
mod validating;
mod verifying;
mod writing;
