//! What the machine has, and two hints to it. Nothing here changes a result.

use std::fs::read_to_string;

/// Assumed where the system does not say.
const FALLBACK_MEMORY: usize = 16 << 30;

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// The bytes that this process can use: the least of the machine's free memory, its control
/// group's limit, and half its limit on address space, much of which is never touched.
pub fn memory() -> usize {
    let field = |file: &str, prefix: &str| -> Option<usize> {
        let text = read_to_string(file).ok()?;
        text.lines().find_map(|line| line.strip_prefix(prefix))?.split_whitespace().next()?.parse().ok()
    };
    let group = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let group = std::path::Path::new(group.lines().find_map(|line| line.strip_prefix("0::")).unwrap_or("/"));
    let groups =
        group.ancestors().map(|group| field(&format!("/sys/fs/cgroup{}/memory.max", group.display()), ""));
    let others = [
        field("/proc/meminfo", "MemAvailable:").map(|kibibytes| kibibytes.saturating_mul(1024)),
        field("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""),
        field("/proc/self/limits", "Max address space").map(|bytes| bytes / 2),
    ];
    groups.chain(others).flatten().min().unwrap_or(FALLBACK_MEMORY)
}

/// Starts loading `value`, so that it is in the cache a few interactions later.
#[inline(always)]
#[allow(unsafe_code)]
pub fn prefetch<T>(value: &T) {
    #[cfg(target_arch = "x86_64")]
    for offset in (0..size_of::<T>()).step_by(64).chain([size_of::<T>().saturating_sub(1)]) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: a prefetch reads and writes nothing, and cannot fault at any address.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(value).cast::<i8>().wrapping_add(offset)) };
    }
    let _ = value;
}

/// Asks for large pages under an array that will be read at random, which spares a page-table walk
/// for most accesses.
#[allow(unsafe_code)]
pub fn use_large_pages<T>(array: &[T]) {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        const PAGE: usize = 2 << 20;
        let skipped = array.as_ptr().addr().next_multiple_of(PAGE) - array.as_ptr().addr();
        let length = size_of_val(array).saturating_sub(skipped) / PAGE * PAGE;
        if length > 0 {
            let start = array.as_ptr().cast::<u8>().wrapping_add(skipped).cast_mut().cast();
            // SAFETY: the range lies within `array`, and this advice leaves its contents as they are.
            unsafe { libc::madvise(start, length, libc::MADV_COLLAPSE) };
        }
    }
    let _ = array;
}
