//! Grids, coordinates, masks and the images that live on them.

mod affine;
mod grid;
mod line;
mod mask;
mod run;
mod scalar;
mod series;

pub use affine::{Affine, Point, distance};
pub use grid::{Direction, Grid, Offset, Voxel};
pub use line::Line;
pub use mask::{Mask, MaskRule, NO_SLOT, SliceBounds};
pub use run::{Frame, Run};
pub use scalar::Volume;
pub use series::{Series, VolumeFilter};
