//! Seeded random streams. Each unit of parallel work has its own, so results do not depend on the thread count.

use rand::{RngExt, SeedableRng};

pub type Random = rand_xoshiro::Xoshiro256PlusPlus;

/// What a stream is for. Streams of different purposes are unrelated under one seed.
#[derive(Debug, Clone, Copy)]
pub enum Purpose {
    Surrogate = 1,
    NullSample,
    Bleeding,
    Bootstrap,
    Noise,
    Paradigm,
    Shape,
    Truth,
}

pub fn stream(seed: u64, purpose: Purpose, index: usize) -> Random {
    let for_seed: u64 = Random::seed_from_u64(seed).random();
    Random::seed_from_u64(for_seed ^ ((purpose as u64) << 56) ^ index as u64)
}

pub fn normal(random: &mut Random) -> f64 {
    random.sample(rand_distr::StandardNormal)
}
