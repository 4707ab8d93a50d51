//! The feature plane in bins, so that a kernel's content costs two look-ups for each row of cells that it covers.

use super::Features;

pub type Position = [f64; 2];

/// With fewer points than this under the kernel, a single one can decide where a path ends, so none is rounded.
const SPARSE: f64 = 1500.0;
const BLOCK: usize = 6;

/// The count and the coordinate sums of some points.
#[derive(Debug, Clone, Copy, Default)]
pub struct Mass {
    pub count: f64,
    sum: Position,
}

impl Mass {
    fn add(&mut self, count: f64, sum: Position) {
        self.count += count;
        self.sum = [self.sum[0] + sum[0], self.sum[1] + sum[1]];
    }

    pub fn mean(self) -> Option<Position> {
        (self.count > 0.5).then(|| self.sum.map(|sum| sum / self.count))
    }
}

#[derive(Debug, Clone)]
pub struct BinnedPlane {
    origin: Position,
    cell: f64,
    columns: usize,
    rows: usize,
    /// The points cell by cell, and where each cell's points start.
    points: Vec<[f32; 2]>,
    starts: Vec<u32>,
    /// The sum of the points before each.
    running: Vec<Position>,
}

impl BinnedPlane {
    pub fn new(features: &Features, bandwidth: f64) -> Self {
        const CELLS_PER_BANDWIDTH: f64 = 32.0;
        const MOST_CELLS_ACROSS: f64 = 900.0;
        let origin = features.low.map(f64::from);
        let cell = (bandwidth / CELLS_PER_BANDWIDTH).max((1.0 - origin[0].min(origin[1])) / MOST_CELLS_ACROSS);
        let [columns, rows] = origin.map(|low| ((1.0 - low) / cell) as usize + 1);
        let mut plane = Self {
            origin,
            cell,
            columns,
            rows,
            points: features.points.clone(),
            starts: vec![0; columns * rows + 1],
            running: Vec::new(),
        };
        let cells: Vec<usize> = features.points.iter().map(|point| plane.cell_of(point.map(f64::from))).collect();
        cells.iter().for_each(|&cell| plane.starts[cell] += 1);
        (1..plane.starts.len()).for_each(|cell| plane.starts[cell] += plane.starts[cell - 1]);
        for (&point, cell) in features.points.iter().zip(cells) {
            plane.starts[cell] -= 1;
            plane.points[plane.starts[cell] as usize] = point;
        }
        let sums = plane.points.iter().scan([0.0; 2], |sum, point| {
            *sum = [sum[0] + f64::from(point[0]), sum[1] + f64::from(point[1])];
            Some(*sum)
        });
        plane.running = std::iter::once([0.0; 2]).chain(sums).collect();
        plane
    }

    pub fn cells(&self) -> usize {
        self.columns * self.rows
    }

    /// Blocks are squares of cells.
    pub fn blocks(&self) -> usize {
        self.columns.div_ceil(BLOCK) * self.rows.div_ceil(BLOCK)
    }

    pub fn block_of(&self, position: Position) -> usize {
        let [x, y] = self.in_cells(position);
        (y as u32 as usize).min(self.rows - 1) / BLOCK * self.columns.div_ceil(BLOCK)
            + (x as u32 as usize).min(self.columns - 1) / BLOCK
    }

    pub fn corners_of(&self, block: usize) -> [Position; 4] {
        let first = [block % self.columns.div_ceil(BLOCK), block / self.columns.div_ceil(BLOCK)];
        [[0, 0], [1, 0], [0, 1], [1, 1]].map(|step| {
            [0, 1].map(|axis| self.origin[axis] + (((first[axis] + step[axis]) * BLOCK) as f64 + 0.01) * self.cell)
        })
    }

    fn in_cells(&self, position: Position) -> Position {
        [0, 1].map(|axis| (position[axis] - self.origin[axis]) / self.cell)
    }

    pub fn cell_of(&self, position: Position) -> usize {
        let [x, y] = self.in_cells(position);
        (y as u32 as usize).min(self.rows - 1) * self.columns + (x as u32 as usize).min(self.columns - 1)
    }

    /// Where the points of `row` start from the cell that holds `column` on.
    fn start(&self, row: usize, column: f64) -> usize {
        self.starts[row * self.columns + (column as i32).clamp(0, self.columns as i32) as usize] as usize
    }

    fn add_stretch(&self, mass: &mut Mass, from: usize, to: usize) {
        mass.add((to - from) as u32 as f64, [0, 1].map(|axis| self.running[to][axis] - self.running[from][axis]));
    }

    /// The points within `radius`. Where they are many, each counts as lying at the centre of its cell.
    pub fn within(&self, centre: Position, radius: f64) -> Mass {
        let ([x, y], reach) = (self.in_cells(centre), radius / self.cell);
        let half_width = |rise: f64| (reach * reach - rise * rise).max(0.0).sqrt();
        let row_at = |place: f64| (place as i32).clamp(0, self.rows as i32) as usize;
        let mut mass = Mass::default();
        for row in row_at(y - reach + 0.5)..row_at(y + reach + 0.5) {
            let half = half_width(f64::from(row as u32) + 0.5 - y);
            self.add_stretch(&mut mass, self.start(row, x - half + 0.5), self.start(row, x + half + 0.5));
        }
        if mass.count >= SPARSE {
            return mass;
        }
        mass = Mass::default();
        for row in row_at(y - reach)..row_at(y + reach + 1.0) {
            let rise = (f64::from(row as u32) + 0.5 - y).abs();
            let (outer, inner) = (half_width((rise - 0.5).max(0.0)), half_width(rise + 0.5));
            let (first, last) = (self.start(row, x - outer), self.start(row, x + outer + 1.0));
            let from = self.start(row, x - inner + 1.0).min(last);
            let to = self.start(row, x + inner).max(from);
            self.add_stretch(&mut mass, from, to);
            for point in self.points[first..from].iter().chain(&self.points[to..last]).map(|point| point.map(f64::from))
            {
                if (point[0] - centre[0]).powi(2) + (point[1] - centre[1]).powi(2) <= radius * radius {
                    mass.add(1.0, point);
                }
            }
        }
        mass
    }
}
