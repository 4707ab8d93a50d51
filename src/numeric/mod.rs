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
    let mut values = vec![T::default(); len];
    #[cfg(target_os = "linux")]
    ask_for_huge_pages(&mut values);
    Ok(values)
}

/// Faulting in a run's series 4 KB at a time takes longer than filling it.
#[cfg(target_os = "linux")]
#[expect(unsafe_code, reason = "madvise has no safe wrapper")]
fn ask_for_huge_pages<T>(values: &mut [T]) {
    const HUGE_PAGE: usize = 2 << 20;
    let start = values.as_mut_ptr().cast::<u8>();
    let skipped = start.align_offset(HUGE_PAGE);
    let len = size_of_val(values).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if len > 0 {
        // SAFETY: the range lies within `values`, and this advice changes no content. A refusal only costs speed.
        unsafe { libc::madvise(start.add(skipped).cast(), len, libc::MADV_HUGEPAGE) };
    }
}

/// Asks the allocator for `bytes`, plus room for the small allocations that follow, and gives them back.
pub fn ensure_memory(bytes: usize) -> Result<()> {
    const HEADROOM: usize = 64 << 20;
    let mut probe = Vec::<u8>::new();
    let reserved = probe.try_reserve_exact(bytes.saturating_add(HEADROOM));
    std::hint::black_box(&probe);
    reserved.map_err(|_| Error::out_of_memory(bytes))
}
