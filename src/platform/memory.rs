//! How the allocator treats memory that has been freed.

/// Has glibc keep up to 64 MiB for the next run. By itself it hands large blocks back to the system at once, and touching
/// new pages then takes a third of a short run's time. Elsewhere this does nothing.
pub fn keep_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: mallopt takes two integers, and may be called at any time.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 16 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 64 << 20);
    }
}
