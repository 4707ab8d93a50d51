use rayon::prelude::*;

use super::{Frame, Mask, Run};
use crate::error::Result;
use crate::job::Job;
use crate::numeric::zeros;

/// A change to one whole volume, made before it is masked.
pub trait VolumeFilter: Sync {
    /// `scratch` is the caller's to keep between calls; its content means nothing.
    fn apply(&self, values: &mut Vec<f32>, scratch: &mut Vec<f32>);
}

/// The time courses of a mask's voxels, one after another.
#[derive(Debug, Clone)]
pub struct Series {
    pub scans: usize,
    pub values: Vec<f32>,
}

impl Series {
    pub fn extract(run: &Run, mask: &Mask, filter: Option<&dyn VolumeFilter>, job: &Job) -> Result<Self> {
        // Sixteen scans fill one cache line of each voxel's series.
        const BATCH: usize = 16;
        const BLOCK: usize = 512;
        let (scans, voxels) = (run.scans(), mask.len());
        let mut values = zeros::<f32>(scans * voxels)?;
        let mut masked = zeros::<f32>(BATCH * voxels)?;
        let lanes = rayon::current_num_threads().min(BATCH);
        let mut buffers = vec![[Vec::new(), Vec::new()]; lanes];
        for (batch, frames) in run.frames.chunks(BATCH).enumerate() {
            let each = frames.len().div_ceil(lanes);
            let work = masked.par_chunks_mut(each * voxels).zip(frames.par_chunks(each)).zip(&mut buffers);
            work.try_for_each(|((masked, frames), [volume, scratch])| {
                volume.resize(run.grid.len(), 0.0);
                for (masked, frame) in masked.chunks_mut(voxels).zip(frames) {
                    frame.read(0, volume);
                    if let Some(filter) = filter {
                        if matches!(frame, Frame::Float(_)) {
                            // One missing value must not spread through the kernel.
                            volume.iter_mut().for_each(|value| *value = if value.is_finite() { *value } else { 0.0 });
                        }
                        filter.apply(volume, scratch);
                    }
                    masked.iter_mut().zip(mask.indices()).for_each(|(out, index)| *out = volume[index]);
                    job.advance(1)?;
                }
                Ok(())
            })?;
            values.par_chunks_mut(BLOCK * scans).enumerate().for_each(|(block, values)| {
                for (series, slot) in values.chunks_mut(scans).zip(block * BLOCK..) {
                    for (scan, out) in series[batch * BATCH..][..frames.len()].iter_mut().enumerate() {
                        *out = masked[scan * voxels + slot];
                    }
                }
            });
        }
        Ok(Self { scans, values })
    }

    pub fn of(&self, slot: usize) -> &[f32] {
        &self.values[slot * self.scans..][..self.scans]
    }
}
