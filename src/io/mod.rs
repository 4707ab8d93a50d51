//! Files in and out.

pub mod bids;
pub mod confounds;
pub mod design_table;
pub mod events;
pub mod image;
pub mod output;
pub mod pairing;
pub mod sidecar;
mod table;
pub mod text;
pub mod tsv;

/// Things a user should know that do not stop the work, as whole sentences.
pub type Warnings = Vec<String>;
