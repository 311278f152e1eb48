//! Cheaper first touches of memory. In a run of a few milliseconds, page faults are a sixth of the time.

/// Asks for huge pages under the first megabytes that the heap will grow into. It is a hint, and may do nothing.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub(crate) fn prepare() {
    use std::hint::black_box;

    use nix::libc::{MADV_HUGEPAGE, madvise};

    const HUGE_PAGE: usize = 2 << 20;
    const PREPARED: usize = 8 * HUGE_PAGE;

    // Once glibc has seen a block this large freed, it serves smaller ones from its heap and keeps them there.
    drop(black_box(Vec::<u8>::with_capacity(PREPARED + HUGE_PAGE)));
    let mut block = black_box(Vec::<u8>::with_capacity(PREPARED));
    let start = block.as_mut_ptr();
    let aligned = start.wrapping_add(start.addr().next_multiple_of(HUGE_PAGE) - start.addr());
    // SAFETY: the range lies within `block`, and this advice changes neither its contents nor its mapping.
    #[allow(unsafe_code)]
    unsafe {
        madvise(aligned.cast(), PREPARED - HUGE_PAGE, MADV_HUGEPAGE);
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub(crate) fn prepare() {}
