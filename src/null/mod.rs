//! What the statistic looks like with no activation, and the thresholds that follow.

mod bootstrap;
mod distribution;
mod model;
mod resample;
mod scan;
#[cfg(test)]
mod tests;
mod threshold;
mod wavelet;

pub use bootstrap::bootstrap_maxima;
pub use distribution::{Maxima, NullMaps, VoxelNull};
pub use model::NullModel;
pub use resample::{Resampler, Resampling};
pub use threshold::{Tail, Threshold, fdr_level, fwe_level, fwe_of_level};
