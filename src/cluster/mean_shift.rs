//! Mean shift with a flat kernel, on a binned feature plane.

use super::Features;
use super::plane::{BinnedPlane, Position};

const UNLABELLED: u32 = u32::MAX;
const MAX_STEPS: usize = 300;

/// A peak of the point density.
#[derive(Debug, Clone, Copy)]
pub struct Mode {
    pub position: Position,
    pub voxels: usize,
}

#[derive(Debug, Clone)]
pub struct MeanShift {
    pub features: Features,
    pub bandwidth: f64,
    /// Most populous first, so mode 0 is the background.
    pub modes: Vec<Mode>,
    /// Each voxel's mode.
    pub labels: Vec<u32>,
    plane: BinnedPlane,
}

fn gap(a: Position, b: Position) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}

impl MeanShift {
    pub fn new(features: Features, bandwidth: f64) -> Self {
        let plane = BinnedPlane::new(&features, bandwidth);
        let mut shift = Self { features, bandwidth, modes: Vec::new(), labels: Vec::new(), plane };
        // A path that enters a cell crossed by an earlier one shares its end.
        let (mut end_of_cell, mut ends, mut crossed) = (vec![UNLABELLED; shift.plane.cells()], Vec::new(), Vec::new());
        let follow = |slot: usize| {
            let (mut last, mut known) = ([0.0; 2], UNLABELLED);
            for position in shift.path(slot) {
                let cell = shift.plane.cell_of(position);
                (last, known) = (position, end_of_cell[cell]);
                if known != UNLABELLED {
                    break;
                }
                crossed.push(cell);
            }
            if known == UNLABELLED {
                known = ends.len() as u32;
                ends.push(last);
            }
            crossed.drain(..).for_each(|cell| end_of_cell[cell] = known);
            known
        };
        let end_of_slot: Vec<u32> = (0..shift.features.points.len()).map(follow).collect();
        let densities: Vec<f64> = ends.iter().map(|&end| shift.plane.within(end, bandwidth).count).collect();
        (shift.modes, shift.labels) = merge(&ends, &densities, &end_of_slot, bandwidth);
        shift
    }

    pub fn is_background(&self, slot: usize) -> bool {
        self.labels[slot] == 0
    }

    /// The kernel's positions from a voxel's own point up to its mode.
    pub fn path(&self, slot: usize) -> impl Iterator<Item = Position> + '_ {
        let step = move |&from: &Position| {
            self.plane.within(from, self.bandwidth).mean().filter(|&to| gap(from, to) > 1e-3 * self.bandwidth)
        };
        // Each step is taken only when asked for; most paths are abandoned at their first position.
        let mut last = None;
        let advance = move || {
            last = Some(last.as_ref().map_or(Some(self.features.points[slot].map(f64::from)), step)?);
            last
        };
        std::iter::from_fn(advance).take(MAX_STEPS)
    }
}

/// Joins each end to the densest mode within half a bandwidth, then numbers the modes by their voxels.
pub(super) fn merge(
    ends: &[Position],
    densities: &[f64],
    end_of_slot: &[u32],
    bandwidth: f64,
) -> (Vec<Mode>, Vec<u32>) {
    let mut order: Vec<usize> = (0..ends.len()).collect();
    order.sort_by(|&a, &b| densities[b].total_cmp(&densities[a]));
    let (mut modes, mut mode_of_end): (Vec<Mode>, _) = (Vec::new(), vec![0; ends.len()]);
    for end in order {
        mode_of_end[end] =
            modes.iter().position(|mode| gap(mode.position, ends[end]) < 0.5 * bandwidth).unwrap_or_else(|| {
                modes.push(Mode { position: ends[end], voxels: 0 });
                modes.len() - 1
            });
    }
    end_of_slot.iter().for_each(|&end| modes[mode_of_end[end as usize]].voxels += 1);
    let mut by_size: Vec<usize> = (0..modes.len()).collect();
    by_size.sort_by_key(|&mode| std::cmp::Reverse(modes[mode].voxels));
    let mut rank = vec![0; modes.len()];
    by_size.iter().zip(0..).for_each(|(&mode, place)| rank[mode] = place);
    (
        by_size.iter().map(|&mode| modes[mode]).collect(),
        end_of_slot.iter().map(|&end| rank[mode_of_end[end as usize]]).collect(),
    )
}
