//! The grey image under the maps, resampled through world coordinates and kept between frames.

use std::sync::Arc;

use super::lattice::Lattice;
use super::{Frame, Raster, Rgba, Shape, Viewport};
use crate::pipeline::Picture;
use crate::volume::Grid;

struct Entry {
    picture: Picture,
    frame: Frame,
    slice: isize,
    lattice: Lattice,
    values: Arc<Vec<f32>>,
    grey: Option<([f32; 2], Arc<Raster>)>,
    is_used: bool,
}

pub struct SliceCache {
    entries: Vec<Entry>,
    pub pixels_per_point: f32,
    /// How many more samples this frame may take.
    budget: usize,
    /// Whether a slice was left for a later frame.
    pub is_behind: bool,
}

impl SliceCache {
    /// With no limit on the work, as for an export.
    pub fn new(pixels_per_point: f32) -> Self {
        Self { entries: Vec::new(), pixels_per_point, budget: usize::MAX, is_behind: false }
    }

    /// Drops what the last frame did not use, and allows a few milliseconds of sampling.
    pub fn begin_frame(&mut self, pixels_per_point: f32) {
        self.entries.retain_mut(|entry| std::mem::take(&mut entry.is_used));
        (self.pixels_per_point, self.budget, self.is_behind) = (pixels_per_point, 330_000, false);
    }

    fn entry(&mut self, picture: &Picture, viewport: &Viewport, lattice: Lattice) -> Option<&mut Entry> {
        let is_same = |entry: &Entry| {
            Arc::ptr_eq(&entry.picture.volume, &picture.volume)
                && (entry.picture.placed, entry.frame, entry.slice, entry.lattice)
                    == (picture.placed, viewport.frame, viewport.slice, lattice)
        };
        let at = self.entries.iter().position(is_same).unwrap_or(self.entries.len());
        if at == self.entries.len() {
            if self.budget == 0 {
                self.is_behind = true;
                return None;
            }
            self.budget = self.budget.saturating_sub(lattice.len());
            let mut values = Vec::with_capacity(lattice.len());
            lattice
                .points_in(viewport, &picture.placed)
                .for_each(|at| values.push(picture.volume.sample(at).unwrap_or(f32::NAN)));
            let (picture, values) = (picture.clone(), Arc::new(values));
            self.entries.push(Entry {
                picture,
                frame: viewport.frame,
                slice: viewport.slice,
                lattice,
                values,
                grey: None,
                is_used: true,
            });
        }
        self.entries[at].is_used = true;
        Some(&mut self.entries[at])
    }

    pub(super) fn lattice_for(&self, grid: &Grid, viewport: &Viewport, share_of_voxel: f64) -> Lattice {
        Lattice::of_visible(
            viewport,
            share_of_voxel * grid.voxel_mm().into_iter().fold(f64::MAX, f64::min),
            self.pixels_per_point,
        )
    }

    /// `picture` in grey, from black at `range[0]` to white at `range[1]`.
    pub(super) fn grey(&mut self, picture: &Picture, range: [f32; 2], viewport: &Viewport) -> Option<Shape> {
        let lattice = self.lattice_for(&picture.placed, viewport, 0.7);
        let entry = self.entry(picture, viewport, lattice)?;
        let scale = 255.0 / (range[1] - range[0]);
        let pixel = |value: &f32| {
            let grey = ((value - range[0]) * scale) as u8;
            [grey, grey, grey, 255]
        };
        let known = entry.grey.take().filter(|(known, _)| *known == range);
        let (_, raster) = entry.grey.insert(
            known.unwrap_or_else(|| (range, Raster::new(lattice.size, entry.values.iter().map(pixel).collect()))),
        );
        Some(Shape::Image { rect: lattice.rect(viewport), raster: raster.clone(), smooth: true })
    }

    /// The crests of `picture`'s gradient, as thin lines.
    pub(super) fn edges(&mut self, picture: &Picture, viewport: &Viewport, colour: Rgba) -> Option<Shape> {
        let lattice = Lattice::of_visible(viewport, 0.8, self.pixels_per_point);
        let (values, width) = (self.entry(picture, viewport, lattice)?.values.clone(), lattice.size[0]);
        let inner = 3 * width + 3..values.len().saturating_sub(3 * width + 3);
        let slope = |at: usize| {
            let difference = |step: usize, side: usize| {
                [at - side, at, at + side]
                    .iter()
                    .map(|at| values[at + 2 * step] + values[at + step] - values[at - step] - values[at - 2 * step])
                    .sum::<f32>()
            };
            if inner.contains(&at) { [difference(1, width), difference(width, 1)] } else { [0.0; 2] }
        };
        let slopes: Vec<[f32; 2]> = (0..values.len()).map(slope).collect();
        let steepness = |at: usize| slopes[at][0] * slopes[at][0] + slopes[at][1] * slopes[at][1];
        let least = (0.85 * (picture.range[1] - picture.range[0])).powi(2);
        let is_crest = |at: usize| {
            let step = if slopes[at][0].abs() > slopes[at][1].abs() { 1 } else { width };
            steepness(at) > least && steepness(at) >= steepness(at - step) && steepness(at) > steepness(at + step)
        };
        let pixels = (0..values.len()).map(|at| {
            [colour[0], colour[1], colour[2], if inner.contains(&at) && is_crest(at) { colour[3] } else { 0 }]
        });
        Some(Shape::Image {
            rect: lattice.rect(viewport),
            raster: Raster::new(lattice.size, pixels.collect()),
            smooth: true,
        })
    }
}
