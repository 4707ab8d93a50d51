//! General numerical tools, with no knowledge of images.

pub mod basis;
pub mod density;
pub mod kernels;
pub mod minimize;
pub mod random;
pub mod summary;

use crate::error::{Error, Result};

/// A zeroed buffer, or an error instead of an abort when the system has no room for it.
pub fn zeros<T: Clone + Default>(len: usize) -> Result<Vec<T>> {
    ensure_memory(len.saturating_mul(size_of::<T>()))?;
    Ok(vec![T::default(); len])
}

/// Asks the allocator for `bytes`, plus room for the small allocations that follow, and gives them back.
pub fn ensure_memory(bytes: usize) -> Result<()> {
    const HEADROOM: usize = 64 << 20;
    let mut probe = Vec::<u8>::new();
    let reserved = probe.try_reserve_exact(bytes.saturating_add(HEADROOM));
    std::hint::black_box(&probe);
    reserved.map_err(|_| Error::out_of_memory(bytes))
}
