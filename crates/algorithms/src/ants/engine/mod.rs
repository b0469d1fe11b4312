//! Pheromone storage and tour construction, where nearly all of an ant algorithm's time goes.

mod ant;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code, reason = "vector kernel")]
mod avx2;
mod builder;
mod choose;
mod draws;
mod fallback;
mod favourites;
#[allow(unsafe_code, reason = "vector kernel")]
mod lanes;
mod rows;
mod trails;

pub(super) use builder::{Builder, StepUpdate};
pub(super) use trails::Trails;
