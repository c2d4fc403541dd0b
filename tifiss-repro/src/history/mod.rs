//! How the results and the time of each input changed from one version of the code to the next.

mod figure;
mod versions;

pub use versions::History;
