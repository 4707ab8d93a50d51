//! NIfTI-1, NIfTI-2 and Analyze 7.5 images.

mod foreign;
mod geometry;
mod header;
mod reader;
mod samples;
mod sequence;
mod series_names;
#[cfg(test)]
mod tests;
mod writer;

pub use header::{Header, HeaderTr};
pub use reader::{ImageFile, is_image};
pub use sequence::{group_runs, natural_order};
pub use writer::{encode_run, encode_volume};
