//! The simple and average constraints, which are not convex: a search of all configurations.
//!
//! Configurations form a tree in which each adds one later neighbour to its parent. Eliminating that neighbour from
//! the parent's system gives the child's r² in a few operations; weights are worked out only when r² is a record.

use super::{Gram, LEAST_PIVOT, centre_only};

/// A configuration's system, reduced to the series that may still join it.
///
/// The three right-hand sides are b, the indicator of the centre, and the indicator of the neighbours.
#[derive(Clone, Copy)]
struct Level<const N: usize> {
    gram: Gram<N>,
    sides: [[f64; 3]; N],
}

/// u'S⁻¹v within a configuration, for pairs of the right-hand sides b, centre (c) and neighbours (n).
#[derive(Clone, Copy, Default)]
struct Forms {
    bb: f64,
    bc: f64,
    bn: f64,
    cc: f64,
    cn: f64,
    nn: f64,
}

struct Search<const N: usize> {
    len: usize,
    needs_mean: bool,
    levels: [Level<N>; N],
    path: [usize; N],
    inverse_pivots: [f64; N],
    best: f64,
    weights: [f64; N],
}

/// `needs_mean` asks that the centre weigh at least the mean of the other non-zero weights.
pub fn search<const N: usize>(gram: &Gram<N>, cross: &[f64; N], len: usize, needs_mean: bool) -> [f64; N] {
    let root = Level { gram: *gram, sides: std::array::from_fn(|i| [cross[i], f64::from(i == 0), f64::from(i > 0)]) };
    let mut search = Search {
        len,
        needs_mean,
        levels: [root; N],
        path: [0; N],
        inverse_pivots: [0.0; N],
        best: 0.0,
        weights: centre_only(),
    };
    search.visit(0, 0, Forms::default());
    search.weights
}

impl<const N: usize> Search<N> {
    /// Adds `series` to the configuration `path[..depth]`, whose forms are `parent`, and goes on from there.
    fn visit(&mut self, depth: usize, series: usize, parent: Forms) {
        // Among equals, as when two series are copies, the smaller configuration wins.
        const COST_PER_SERIES: f64 = 1e-10;
        let level = &self.levels[depth];
        let inverse = 1.0 / level.gram[series][series].max(LEAST_PIVOT);
        let [b, c, n] = level.sides[series];
        let forms = Forms {
            bb: parent.bb + b * b * inverse,
            bc: parent.bc + b * c * inverse,
            bn: parent.bn + b * n * inverse,
            cc: parent.cc + c * c * inverse,
            cn: parent.cn + c * n * inverse,
            nn: parent.nn + n * n * inverse,
        };
        (self.path[depth], self.inverse_pivots[depth]) = (series, inverse);

        let (neighbours, score) = (depth as f64, forms.bb - COST_PER_SERIES * depth as f64);
        if score > self.best {
            // The mean rule is a'α ≥ 0, with a = (number of neighbours)·centre − neighbours.
            let margin = neighbours * forms.bc - forms.bn;
            if forms.bc * forms.bn >= 0.0 && (!self.needs_mean || margin * forms.bc >= 0.0) {
                self.consider(depth, score, forms.bc, 0.0);
            }
            if self.needs_mean && depth > 0 {
                let pull = margin / (neighbours * (neighbours * forms.cc - 2.0 * forms.cn) + forms.nn);
                if score - pull * margin > self.best {
                    self.consider(
                        depth,
                        score - pull * margin,
                        forms.bc - pull * (neighbours * forms.cc - forms.cn),
                        pull,
                    );
                }
            }
        }

        if series + 1 < self.len {
            let (done, rest) = self.levels.split_at_mut(depth + 1);
            let (level, next) = (&done[depth], &mut rest[0]);
            for i in series + 1..self.len {
                let factor = level.gram[series][i] * inverse;
                next.sides[i] = std::array::from_fn(|side| level.sides[i][side] - factor * level.sides[series][side]);
                next.gram[i] = std::array::from_fn(|j| level.gram[i][j] - factor * level.gram[series][j]);
            }
            (series + 1..self.len).for_each(|later| self.visit(depth + 1, later, forms));
        }
    }

    /// Keeps α = S⁻¹(b − pull·a) if all its weights have the sign of `centre`, the centre's weight.
    fn consider(&mut self, depth: usize, score: f64, centre: f64, pull: f64) {
        let mut weights = [0.0; N];
        for step in (0..=depth).rev() {
            let (level, series) = (&self.levels[step], self.path[step]);
            let [b, c, n] = level.sides[series];
            let known: f64 =
                self.path[step + 1..=depth].iter().map(|&later| level.gram[series][later] * weights[later]).sum();
            weights[series] = (b - pull * (depth as f64 * c - n) - known) * self.inverse_pivots[step];
            if weights[series] * centre <= 0.0 {
                return;
            }
        }
        (self.best, self.weights) = (score, weights.map(f64::abs));
    }
}
