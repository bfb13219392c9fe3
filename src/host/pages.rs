//! Advice to the operating system about memory.

/// Asks for huge pages within `len` bytes that have just been allocated. In small ones, touching memory
/// for the first time takes longer than most fits spend on it afterwards.
#[cfg(target_os = "linux")]
pub(crate) fn prefer_huge_pages(start: *const u8, len: usize) {
    const HUGE_PAGE: usize = 2 << 20;
    let skipped = start.addr().wrapping_neg() % HUGE_PAGE;
    let whole = len.saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if whole > 0 {
        // SAFETY: this advice changes no contents and no access rights, whatever the range. A refusal does no harm.
        unsafe { libc::madvise(start.wrapping_add(skipped).cast_mut().cast(), whole, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn prefer_huge_pages(_start: *const u8, _len: usize) {}
