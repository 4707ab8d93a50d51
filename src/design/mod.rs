//! The temporal model: task and nuisance columns, and contrasts between conditions.

mod contrast;
mod drift;
mod hrf;
mod hypothesis;
mod matrix;
#[cfg(test)]
mod tests;
mod timing;

pub use contrast::Contrast;
pub use drift::Drift;
pub use hrf::HrfBasis;
pub use hypothesis::Hypothesis;
pub use matrix::Design;
pub use timing::{Blocks, ScanTimes};
