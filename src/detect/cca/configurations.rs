//! The simple and average constraints, which are not convex: a search of all 256 configurations.
//!
//! Configurations form a tree in which each adds one later neighbour to its parent, and eliminating that neighbour
//! from the parent's system gives the child's. The eight subsets of the first three neighbours go through the tree
//! together, one in each lane of a vector; a lane leaves a neighbour out by giving it a zero inverse pivot.

use std::cell::RefCell;

use multiversion::multiversion;

use super::{Gram, LEAST_PIVOT, centre_only};

const SERIES: usize = 9;
const LANES: usize = 8;
/// The centre and the three neighbours that the lanes decide on.
const FIXED: usize = 4;
/// After the products, each row holds three right-hand sides: b, the centre's indicator and the neighbours'.
const B: usize = SERIES;
const CENTRE: usize = SERIES + 1;
const NEIGHBOURS: usize = SERIES + 2;

type Lanes = [f64; LANES];
/// A configuration's system, reduced to the series that may still join it. Only the upper triangle is kept.
type Level = [[Lanes; SERIES + 3]; SERIES];

#[inline(always)]
fn lanes(value: impl Fn(usize) -> f64) -> Lanes {
    let mut all = [0.0; LANES];
    for (lane, out) in all.iter_mut().enumerate() {
        *out = value(lane);
    }
    all
}

/// u'S⁻¹v within a configuration, for pairs of the right-hand sides b, centre (c) and neighbours (n).
#[derive(Clone, Copy, Default)]
struct Forms {
    bb: Lanes,
    bc: Lanes,
    bn: Lanes,
    cc: Lanes,
    cn: Lanes,
    nn: Lanes,
    /// How many neighbours the configuration has.
    count: Lanes,
}

/// One series on the way down the tree.
#[derive(Clone, Copy, Default)]
struct Step {
    series: usize,
    /// 1 in the lanes that use it, and 0 in the others.
    used: Lanes,
    inverse_pivot: Lanes,
    forms: Forms,
    /// Its weight in the candidate under consideration.
    weight: Lanes,
}

struct Search {
    levels: [Level; SERIES],
    path: [Step; SERIES],
    best: f64,
    weights: [f64; SERIES],
}

/// `needs_mean` asks that the centre weigh at least the mean of the other non-zero weights. `len` is at most 9.
pub fn search<const N: usize>(gram: &Gram<N>, cross: &[f64; N], len: usize, needs_mean: bool) -> [f64; N] {
    thread_local! {
        // Clearing the levels for each voxel would cost as much as the search.
        static SEARCH: RefCell<Box<Search>> = RefCell::new(Box::new(Search {
            levels: [[[[0.0; LANES]; SERIES + 3]; SERIES]; SERIES],
            path: Default::default(),
            best: 0.0,
            weights: [0.0; SERIES],
        }));
    }
    SEARCH.with_borrow_mut(|search| {
        for (i, row) in search.levels[0].iter_mut().enumerate().take(N) {
            (i..SERIES.min(N)).for_each(|j| row[j] = [gram[i][j]; LANES]);
            (row[B], row[CENTRE], row[NEIGHBOURS]) =
                ([cross[i]; LANES], [f64::from(i == 0); LANES], [f64::from(i > 0); LANES]);
        }
        (search.best, search.weights) = (0.0, centre_only());
        walk(search, len, needs_mean);
        std::array::from_fn(|i| search.weights.get(i).map_or(0.0, |weight| weight.abs()))
    })
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn walk(search: &mut Search, len: usize, needs_mean: bool) {
    let (mut depth, mut series, end) = (0, 0, len.max(FIXED));
    loop {
        search.enter(depth, series, len);
        if depth + 1 >= FIXED {
            search.try_candidates(depth, needs_mean);
        }
        if series + 1 < end {
            search.eliminate(depth, end);
            (depth, series) = (depth + 1, series + 1);
        } else if depth > FIXED {
            depth -= 1;
            series = search.path[depth].series + 1;
        } else {
            return;
        }
    }
}

impl Search {
    #[inline(always)]
    fn enter(&mut self, depth: usize, series: usize, len: usize) {
        const USED: [Lanes; FIXED] = [
            [1.0; LANES],
            [0., 1., 0., 1., 0., 1., 0., 1.],
            [0., 0., 1., 1., 0., 0., 1., 1.],
            [0., 0., 0., 0., 1., 1., 1., 1.],
        ];
        let used = if series < len { *USED.get(series).unwrap_or(&USED[0]) } else { [0.0; LANES] };
        let (row, parent) =
            (&self.levels[depth][series], if depth == 0 { Forms::default() } else { self.path[depth - 1].forms });
        let inverse_pivot =
            lanes(|lane| used[lane] / if row[series][lane] > LEAST_PIVOT { row[series][lane] } else { LEAST_PIVOT });
        let add = |sum: &Lanes, u: usize, v: usize| {
            lanes(|lane| sum[lane] + row[u][lane] * row[v][lane] * inverse_pivot[lane])
        };
        let forms = Forms {
            bb: add(&parent.bb, B, B),
            bc: add(&parent.bc, B, CENTRE),
            bn: add(&parent.bn, B, NEIGHBOURS),
            cc: add(&parent.cc, CENTRE, CENTRE),
            cn: add(&parent.cn, CENTRE, NEIGHBOURS),
            nn: add(&parent.nn, NEIGHBOURS, NEIGHBOURS),
            count: if depth == 0 { parent.count } else { lanes(|lane| parent.count[lane] + used[lane]) },
        };
        self.path[depth] = Step { series, used, inverse_pivot, forms, weight: [0.0; LANES] };
    }

    #[inline(always)]
    fn eliminate(&mut self, depth: usize, end: usize) {
        let (Step { series, inverse_pivot, .. }, (done, rest)) =
            (&self.path[depth], self.levels.split_at_mut(depth + 1));
        let (level, next) = (&done[depth], &mut rest[0]);
        for i in series + 1..end {
            let (product, inverse_pivot) = (level[*series][i], *inverse_pivot);
            let factor = lanes(|lane| product[lane] * inverse_pivot[lane]);
            for j in i..SERIES + 3 {
                let (own, pivots) = (level[i][j], level[*series][j]);
                next[i][j] = lanes(|lane| own[lane] - factor[lane] * pivots[lane]);
            }
        }
    }

    /// The configuration's own solution, and under the mean rule also the best with the centre at that mean.
    #[inline(always)]
    fn try_candidates(&mut self, depth: usize, needs_mean: bool) {
        // Among equals, as when two series are copies, the smaller configuration wins.
        const COST_PER_SERIES: f64 = 1e-10;
        let Forms { bb, bc, bn, cc, cn, nn, count } = self.path[depth].forms;
        let score = lanes(|lane| bb[lane] - COST_PER_SERIES * count[lane]);
        // The mean rule is a'α ≥ 0, with a = count·centre − neighbours.
        let margin = lanes(|lane| count[lane] * bc[lane] - bn[lane]);
        let own = lanes(|lane| if needs_mean && margin[lane] * bc[lane] < 0.0 { 0.0 } else { score[lane] });
        self.consider(depth, own, bc, [0.0; LANES]);
        if needs_mean {
            let pull = lanes(|lane| {
                margin[lane] / (count[lane] * (count[lane] * cc[lane] - 2.0 * cn[lane]) + nn[lane] + 1e-300)
            });
            let centre = lanes(|lane| bc[lane] - pull[lane] * (count[lane] * cc[lane] - cn[lane]));
            self.consider(depth, lanes(|lane| score[lane] - pull[lane] * margin[lane]), centre, pull);
        }
    }

    /// Keeps the best lane in which all of α = S⁻¹(b − pull·a) has the sign of `centre`, the centre's weight.
    #[inline(always)]
    fn consider(&mut self, depth: usize, score: Lanes, centre: Lanes, pull: Lanes) {
        let count = self.path[depth].forms.count;
        // The least of the weights times the centre's, and of the gain over the best so far.
        let mut least = lanes(|lane| score[lane] - self.best);
        for step in (0..=depth).rev() {
            let Step { series, used, inverse_pivot, .. } = &self.path[step];
            let row = &self.levels[step][*series];
            let mut rest =
                lanes(|lane| row[B][lane] - pull[lane] * (count[lane] * row[CENTRE][lane] - row[NEIGHBOURS][lane]));
            for later in &self.path[step + 1..=depth] {
                let (product, weight) = (row[later.series], later.weight);
                rest = lanes(|lane| rest[lane] - product[lane] * weight[lane]);
            }
            let weight = lanes(|lane| rest[lane] * inverse_pivot[lane]);
            let agreement = lanes(|lane| weight[lane] * centre[lane] + (1.0 - used[lane]));
            least = lanes(|lane| if agreement[lane] < least[lane] { agreement[lane] } else { least[lane] });
            self.path[step].weight = weight;
            if !any_positive(least) {
                return;
            }
        }
        if any_positive(least) {
            self.keep(depth, &score, &least);
        }
    }

    #[inline(never)]
    fn keep(&mut self, depth: usize, score: &Lanes, least: &Lanes) {
        for lane in (0..LANES).filter(|&lane| least[lane] > 0.0) {
            if score[lane] > self.best {
                (self.best, self.weights) = (score[lane], [0.0; SERIES]);
                self.path[..=depth].iter().for_each(|step| self.weights[step.series] = step.weight[lane]);
            }
        }
    }
}

#[inline(always)]
fn any_positive(values: Lanes) -> bool {
    values.iter().fold(false, |any, &value| any | (value > 0.0))
}
