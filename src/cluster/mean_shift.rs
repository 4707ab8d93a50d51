//! Mean shift with a flat kernel, on a binned feature plane.

use std::collections::HashMap;

use super::Features;
use super::plane::{BinnedPlane, Position};

const UNLABELLED: u32 = u32::MAX;
const CROWD: u32 = 16;
const SPOTS_PER_BANDWIDTH: f64 = 256.0;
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

/// The paths followed so far. One that comes to a place crossed by an earlier one shares its end.
struct Paths {
    points_in_block: Vec<u32>,
    end_of_cell: Vec<u32>,
    /// Among few points, paths a cell apart can part again, so places there are much finer than cells.
    end_of_spot: HashMap<[i32; 2], u32>,
    ends: Vec<Position>,
}

impl Paths {
    fn end_at(&mut self, shift: &MeanShift, position: Position) -> &mut u32 {
        if self.points_in_block[shift.plane.block_of(position)] >= CROWD {
            return &mut self.end_of_cell[shift.plane.cell_of(position)];
        }
        let spot = position.map(|value| (value / shift.bandwidth * SPOTS_PER_BANDWIDTH).floor() as i32);
        self.end_of_spot.entry(spot).or_insert(UNLABELLED)
    }

    fn follow(&mut self, shift: &MeanShift, start: Position) -> u32 {
        let (mut crossed, mut known) = (Vec::new(), UNLABELLED);
        for position in shift.path_from(start) {
            known = *self.end_at(shift, position);
            if known != UNLABELLED {
                break;
            }
            crossed.push(position);
        }
        if known == UNLABELLED {
            known = self.ends.len() as u32;
            self.ends.push(crossed.last().copied().unwrap_or(start));
        }
        crossed.into_iter().for_each(|position| *self.end_at(shift, position) = known);
        known
    }
}

impl MeanShift {
    pub fn new(features: Features, bandwidth: f64) -> Self {
        let plane = BinnedPlane::new(&features, bandwidth);
        let mut shift = Self { features, bandwidth, modes: Vec::new(), labels: Vec::new(), plane };
        let mut paths = Paths {
            points_in_block: vec![0; shift.plane.blocks()],
            end_of_cell: vec![UNLABELLED; shift.plane.cells()],
            end_of_spot: HashMap::new(),
            ends: Vec::new(),
        };
        let starts = || shift.features.points.iter().map(|point| point.map(f64::from));
        starts().for_each(|start| paths.points_in_block[shift.plane.block_of(start)] += 1);
        // Where all four corners of a crowded block reach one place, so does everything between them.
        let mut end_of_block = vec![UNLABELLED; shift.plane.blocks()];
        for (block, end_of_all) in end_of_block.iter_mut().enumerate() {
            if paths.points_in_block[block] < CROWD {
                continue;
            }
            let ends = shift.plane.corners_of(block).map(|corner| paths.follow(&shift, corner));
            if ends.iter().all(|&end| gap(paths.ends[end as usize], paths.ends[ends[0] as usize]) < 0.1 * bandwidth) {
                *end_of_all = ends[0];
            }
        }
        let end_of = |start| match end_of_block[shift.plane.block_of(start)] {
            UNLABELLED => paths.follow(&shift, start),
            known => known,
        };
        let (end_of_slot, ends): (Vec<u32>, _) = (starts().map(end_of).collect(), paths.ends);
        let densities: Vec<f64> = ends.iter().map(|&end| shift.plane.within(end, bandwidth).count).collect();
        (shift.modes, shift.labels) = merge(&ends, &densities, &end_of_slot, bandwidth);
        shift
    }

    pub fn is_background(&self, slot: usize) -> bool {
        self.labels[slot] == 0
    }

    /// The kernel's positions from a voxel's own point up to its mode.
    pub fn path(&self, slot: usize) -> impl Iterator<Item = Position> + '_ {
        self.path_from(self.features.points[slot].map(f64::from))
    }

    fn path_from(&self, start: Position) -> impl Iterator<Item = Position> + '_ {
        let step = move |&from: &Position| {
            self.plane.within(from, self.bandwidth).mean().filter(|&to| gap(from, to) > 1e-3 * self.bandwidth)
        };
        // Each step is taken only when asked for; most paths are abandoned at their first position.
        let mut last = None;
        let advance = move || {
            last = Some(last.as_ref().map_or(Some(start), step)?);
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
    let mut by_size: Vec<usize> = (0..modes.len()).filter(|&mode| modes[mode].voxels > 0).collect();
    by_size.sort_by_key(|&mode| std::cmp::Reverse(modes[mode].voxels));
    let mut rank = vec![0; modes.len()];
    by_size.iter().zip(0..).for_each(|(&mode, place)| rank[mode] = place);
    (
        by_size.iter().map(|&mode| modes[mode]).collect(),
        end_of_slot.iter().map(|&end| rank[mode_of_end[end as usize]]).collect(),
    )
}
