//! Regular samples of a slice, and the images and outlines made from them.

use super::colour::CLEAR;
use super::{Pos, Raster, Rect, Rgba, Shape, Viewport};
use crate::volume::{Affine, Grid, Point};

/// Cells in frame coordinates, by rows from the top left.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Lattice {
    corner_mm: [f64; 2],
    cell_mm: [f64; 2],
    pub size: [usize; 2],
}

impl Lattice {
    /// The frame's own voxels.
    pub fn of_voxels(viewport: &Viewport) -> Self {
        let frame = &viewport.frame;
        let (size, cell_mm) = ([0, 1].map(|i| frame.grid.dims[frame.axes[i]]), [0, 1].map(|i| frame.steps_mm[i].abs()));
        Self { corner_mm: [0, 1].map(|i| -0.5 * size[i] as f64 * cell_mm[i]), cell_mm, size }
    }

    /// Cells of about `cell_mm`, but no finer than the screen, over what is visible.
    pub fn of_visible(viewport: &Viewport, cell_mm: f64, pixels_per_point: f32) -> Self {
        const MOST_ACROSS: f64 = 640.0;
        let [low, high] = [viewport.rect.min, viewport.rect.max].map(|corner| viewport.frame_from_screen(corner));
        let widest = (high[0] - low[0]).max(high[1] - low[1]);
        // Rounded, so that panes of nearly one size share their samples.
        let cell =
            (cell_mm.max(1.0 / (viewport.points_per_mm * f64::from(pixels_per_point))).max(widest / MOST_ACROSS)
                * 64.0)
                .ceil()
                / 64.0;
        let corner_mm = low.map(|mm| (mm / (8.0 * cell)).floor() * 8.0 * cell);
        Self {
            corner_mm,
            cell_mm: [cell; 2],
            size: [0, 1].map(|i| (((high[i] - corner_mm[i]) / cell).ceil() as usize).max(1).next_multiple_of(8)),
        }
    }

    /// The longer side of a cell.
    pub fn cell_mm(&self) -> f64 {
        self.cell_mm[0].max(self.cell_mm[1])
    }

    pub fn len(&self) -> usize {
        self.size[0] * self.size[1]
    }

    /// The centre of every cell, in the voxel coordinates of `grid`.
    pub fn points_in(&self, viewport: &Viewport, grid: &Grid) -> impl Iterator<Item = Point> + use<> {
        let there_from_frame = grid.world_from_voxel.inverse() * viewport.frame.grid.world_from_voxel;
        let at = |column: f64, row: f64| {
            let mm = [
                self.corner_mm[0] + (column + 0.5) * self.cell_mm[0],
                self.corner_mm[1] + (row + 0.5) * self.cell_mm[1],
            ];
            there_from_frame.apply(viewport.frame.voxel_from_frame(mm, viewport.slice))
        };
        let (first, across, down) = (at(0.0, 0.0), at(1.0, 0.0), at(0.0, 1.0));
        let there_from_cell = Affine(std::array::from_fn(|axis| {
            [across[axis] - first[axis], down[axis] - first[axis], 0.0, first[axis]]
        }));
        Grid::centred([self.size[0], self.size[1], 1], [1.0; 3]).points_under(there_from_cell)
    }

    fn screen(&self, viewport: &Viewport, cells: [f64; 2]) -> Pos {
        viewport.screen_from_frame([0, 1].map(|i| self.corner_mm[i] + cells[i] * self.cell_mm[i]))
    }

    pub fn rect(&self, viewport: &Viewport) -> Rect {
        Rect { min: self.screen(viewport, [0.0; 2]), max: self.screen(viewport, self.size.map(|len| len as f64)) }
    }

    /// The cells as an image: as squares, or with rounded borders. Nothing if all are clear.
    pub fn fill(&self, viewport: &Viewport, colours: Vec<Rgba>, smooth: bool) -> Option<Shape> {
        let width = self.size[0];
        let painted =
            colours.iter().enumerate().filter(|(_, colour)| colour[3] > 0).map(|(at, _)| [at % width, at / width]);
        let [low, high] = painted.fold(None, |all: Option<[[usize; 2]; 2]>, cell| {
            let [low, high] = all.unwrap_or([cell; 2]);
            Some([[0, 1].map(|i| low[i].min(cell[i])), [0, 1].map(|i| high[i].max(cell[i]))])
        })?;
        // Only the painted part is kept, with a clear rim for the rounding.
        let size = [0, 1].map(|i| high[i] - low[i] + 3);
        let at = |column: usize, row: usize| {
            let is_rim = column == 0 || row == 0 || column + 1 == size[0] || row + 1 == size[1];
            if is_rim { CLEAR } else { colours[(low[1] + row - 1) * width + low[0] + column - 1] }
        };
        let cropped: Vec<Rgba> = (0..size[0] * size[1]).map(|index| at(index % size[0], index / size[0])).collect();
        let rim = if smooth { 0.5 } else { 1.0 };
        let rect = Rect {
            min: self.screen(viewport, low.map(|cell| cell as f64 - rim)),
            max: self.screen(viewport, high.map(|cell| cell as f64 + 1.0 + rim)),
        };
        let factor = ((self.cell_mm[0] * viewport.points_per_mm).ceil() as usize)
            .clamp(2, (320 / size[0].max(size[1])).clamp(2, 16));
        Some(Shape::Image {
            rect,
            raster: if smooth { rounded(&cropped, size, factor) } else { Raster::new(size, cropped) },
            smooth,
        })
    }

    /// The borders between cells of different labels, where 0 is outside.
    pub fn outline(
        &self,
        viewport: &Viewport,
        labels: &[u32],
        smooth: bool,
        width: f32,
        colour: Rgba,
    ) -> Option<Shape> {
        let [columns, rows] = self.size;
        let label = |x: usize, y: usize| {
            if (1..=columns).contains(&x) && (1..=rows).contains(&y) { labels[(y - 1) * columns + x - 1] } else { 0 }
        };
        let mut ends = Vec::new();
        // Each corner of the lattice looks at the four cells around it, and at the borders that leave it.
        for (x, y) in (0..=rows).flat_map(|y| (0..=columns).map(move |x| (x, y))) {
            let around = [label(x, y), label(x + 1, y), label(x + 1, y + 1), label(x, y + 1)];
            if around == [around[0]; 4] {
                continue;
            }
            let towards = |side: usize, reach: f64| {
                let [dx, dy] = [[0.0, -reach], [reach, 0.0], [0.0, reach], [-reach, 0.0]][side];
                self.screen(viewport, [x as f64 + dx, y as f64 + dy])
            };
            let sides: Vec<usize> = (0..4).filter(|&side| around[side] != around[(side + 1) % 4]).collect();
            match sides[..] {
                [a, b] if smooth => ends.push([towards(a, 0.5), towards(b, 0.5)]),
                _ if smooth => ends.extend(sides.iter().map(|&side| [towards(side, 0.0), towards(side, 0.5)])),
                _ => ends.extend(
                    sides
                        .iter()
                        .filter(|side| matches!(side, 1 | 2))
                        .map(|&side| [towards(side, 0.0), towards(side, 1.0)]),
                ),
            }
        }
        (!ends.is_empty()).then_some(Shape::Segments { ends, width, colour })
    }
}

/// Bilinear colours from one cell centre to the next, cut where the painted cells have about half the weight.
fn rounded(cells: &[Rgba], [columns, rows]: [usize; 2], factor: usize) -> std::sync::Arc<Raster> {
    let size = [(columns - 1) * factor, (rows - 1) * factor];
    let mut pixels = vec![CLEAR; size[0] * size[1]];
    for (x, y) in (0..rows - 1).flat_map(|y| (0..columns - 1).map(move |x| (x, y))) {
        let corners = [0, 1, columns, columns + 1].map(|step| cells[y * columns + x + step]);
        if corners.iter().all(|corner| corner[3] == 0) {
            continue;
        }
        for (i, j) in (0..factor).flat_map(|j| (0..factor).map(move |i| (i, j))) {
            let [u, v] = [i, j].map(|step| (step as f32 + 0.5) / factor as f32);
            let (mut sums, mut cover) = ([0.0f32; 4], 0.0);
            for (corner, weight) in corners
                .iter()
                .zip([(1.0 - u) * (1.0 - v), u * (1.0 - v), (1.0 - u) * v, u * v])
                .filter(|(corner, _)| corner[3] > 0)
            {
                sums.iter_mut().zip(corner).for_each(|(sum, &channel)| *sum += weight * f32::from(channel));
                cover += weight;
            }
            sums[3] *= (0.5 + (cover - 0.42) * factor as f32).clamp(0.0, 1.0);
            pixels[(y * factor + j) * size[0] + x * factor + i] = sums.map(|sum| (sum / cover) as u8);
        }
    }
    Raster::new(size, pixels)
}
