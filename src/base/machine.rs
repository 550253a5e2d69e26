//! What the machine has, and a hint to it. Nothing here changes a result.

/// Assumed where the system does not say.
const FALLBACK_MEMORY: usize = 16 << 30;

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// The bytes that this process can use: the least of the machine's free memory, its control
/// group's limit, and half its limit on address space, much of which is never touched.
#[cfg(target_os = "linux")]
pub fn memory() -> usize {
    use std::fs::read_to_string;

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

/// The bytes that this process can use. macOS keeps its memory full, and makes room on demand by
/// compressing it, so there half of all memory counts as free.
#[cfg(not(target_os = "linux"))]
pub fn memory() -> usize {
    let mut system = sysinfo::System::new();
    system.refresh_memory_specifics(sysinfo::MemoryRefreshKind::nothing().with_ram());
    let on_demand = if cfg!(target_os = "macos") { system.total_memory() / 2 } else { 0 };
    match system.available_memory().max(on_demand) {
        0 => FALLBACK_MEMORY,
        bytes => bytes.try_into().unwrap_or(usize::MAX),
    }
}

/// Starts loading `value`, so that it is in the cache a few interactions later.
#[inline(always)]
pub fn prefetch<T>(value: *const T) {
    const LINE: usize = 64;
    let start = value.cast::<i8>();
    for line in 0..size_of::<T>().div_ceil(LINE) {
        prefetch_line(start.wrapping_add(line * LINE));
    }
    // Unless it is aligned to its size or to a line, a value can reach into one line more.
    if align_of::<T>() < size_of::<T>().min(LINE) {
        prefetch_line(start.wrapping_add(size_of::<T>() - 1));
    }
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
#[allow(unsafe_code)]
fn prefetch_line(address: *const i8) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    // SAFETY: a prefetch reads and writes nothing, and cannot fault at any address.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address) }
}

#[cfg(not(target_arch = "x86_64"))]
fn prefetch_line(_: *const i8) {}

#[cfg(test)]
mod tests {
    #[test]
    fn the_system_says_how_much_memory_it_has() {
        let memory = super::memory();
        assert!(memory != super::FALLBACK_MEMORY && memory > 64 << 20, "{memory}");
    }
}
