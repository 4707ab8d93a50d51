use std::f64::consts::TAU;

use super::{Plane, Spectrum, Tap};
use crate::numeric::kernels::weighted_rows;
use crate::volume::{Grid, VolumeFilter};

/// A Gaussian sampled at voxel centres and cut at 4σ, with mirrored edges.
pub struct SampledGaussian {
    dims: [usize; 3],
    weights: [Vec<f32>; 3],
}

/// The index that `at` has after reflection about the edges of `0..len`.
fn mirrored(at: isize, len: usize) -> usize {
    let folded = at.rem_euclid(2 * len as isize) as usize;
    if folded < len { folded } else { 2 * len - 1 - folded }
}

fn lags(weights: &[f32]) -> std::ops::RangeInclusive<isize> {
    let radius = weights.len() as isize / 2;
    -radius..=radius
}

impl SampledGaussian {
    pub fn new(grid: &Grid, sigma_mm: f64, in_plane: bool) -> Self {
        let weights = std::array::from_fn(|axis| {
            let sigma = sigma_mm / grid.voxel_mm()[axis];
            let is_skipped = grid.dims[axis] == 1 || (in_plane && axis == grid.slice_axis);
            // Past a few mirror images of the axis, a wider kernel changes nothing.
            let radius = if is_skipped { 0 } else { ((4.0 * sigma + 0.5) as isize).min(4 * grid.dims[axis] as isize) };
            let raw: Vec<f64> = (-radius..=radius).map(|lag| (-0.5 * (lag as f64 / sigma).powi(2)).exp()).collect();
            let total: f64 = raw.iter().sum();
            raw.iter().map(|weight| (weight / total) as f32).collect()
        });
        Self { dims: grid.dims, weights }
    }

    /// The standard deviation that white noise of unit variance has after smoothing.
    pub fn noise_gain(&self) -> f32 {
        self.weights
            .iter()
            .map(|weights| weights.iter().map(|weight| weight * weight).sum::<f32>())
            .product::<f32>()
            .sqrt()
    }

    pub(super) fn taps(&self) -> Vec<Tap> {
        let [xs, ys, zs] = [0, 1, 2].map(|axis| {
            let all = lags(&self.weights[axis]).zip(self.weights[axis].iter().copied());
            all.filter(|(lag, _)| lag.unsigned_abs() < self.dims[axis]).collect::<Vec<_>>()
        });
        let mut taps = Vec::new();
        for (z, along_z) in &zs {
            for (y, along_y) in &ys {
                taps.extend(
                    xs.iter().map(|(x, along_x)| Tap { offset: [*x, *y, *z], weight: along_x * along_y * along_z }),
                );
            }
        }
        taps
    }

    pub(super) fn spectrum(&self, grid: &Grid) -> Spectrum {
        let [along_a, along_b] = grid.plane_axes().map(|axis| {
            let (weights, len) = (&self.weights[axis], self.dims[axis]);
            let gain = |bin: usize| {
                lags(weights)
                    .zip(weights)
                    .map(|(lag, &w)| f64::from(w) * (TAU * lag as f64 * bin as f64 / len as f64).cos())
                    .sum()
            };
            (0..len).map(gain).collect::<Vec<f64>>()
        });
        Spectrum::product(Plane::of(grid), &along_a, &along_b)
    }

    /// Smooths along one axis. Away from the edges, whole stretches of memory go at once.
    fn pass(&self, axis: usize, source: &[f32], out: &mut [f32]) {
        let (weights, len) = (&self.weights[axis], self.dims[axis]);
        let (radius, stride) = (weights.len() / 2, self.dims[..axis].iter().product::<usize>());
        if len > 2 * radius {
            let starts: Vec<usize> = (0..weights.len()).map(|tap| tap * stride).collect();
            weighted_rows(&mut out[radius * stride..source.len() - radius * stride], source, &starts, weights);
        }
        for at in (0..len).filter(|&at| at < radius || at + radius >= len) {
            let starts: Vec<usize> = lags(weights).map(|lag| mirrored(at as isize + lag, len) * stride).collect();
            for (source, out) in source.chunks_exact(len * stride).zip(out.chunks_exact_mut(len * stride)) {
                if stride == 1 {
                    out[at] = starts.iter().zip(weights).map(|(&start, weight)| weight * source[start]).sum();
                } else {
                    weighted_rows(&mut out[at * stride..][..stride], source, &starts, weights);
                }
            }
        }
    }
}

impl VolumeFilter for SampledGaussian {
    fn apply(&self, values: &mut Vec<f32>, scratch: &mut Vec<f32>) {
        scratch.resize(values.len(), 0.0);
        for axis in (0..3).filter(|&axis| self.weights[axis].len() > 1) {
            self.pass(axis, values, scratch);
            std::mem::swap(values, scratch);
        }
    }
}
