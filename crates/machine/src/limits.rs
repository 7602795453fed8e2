//! The limits that Linux sets on the memory of a process, read from `/proc` and `/sys`. On other systems, no limit is
//! known.

use std::path::Path;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::{KIB, MIB};

static IS_CHECK_DISABLED: AtomicBool = AtomicBool::new(false);

/// Disables the memory checks: the process then starts any work, even if the work does not seem to fit.
pub fn disable_check() {
    IS_CHECK_DISABLED.store(true, Ordering::Relaxed);
}

pub fn is_check_disabled() -> bool {
    IS_CHECK_DISABLED.load(Ordering::Relaxed)
}

/// The kind of memory that a limit applies to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MemoryKind {
    /// The pages that are in use.
    Resident,
    /// The address space that has been reserved, whether or not it is in use.
    Reserved,
}

#[derive(Clone, Debug, PartialEq)]
pub struct MemoryLimit {
    /// The maximum memory of this process, including the memory that it already uses.
    pub bytes: f64,
    pub kind: MemoryKind,
    /// The source of the limit, as a phrase that follows "is available" in a message.
    pub origin: &'static str,
}

/// The memory limits at the time of the first call. The allocator keeps the memory that one run has freed for the next
/// run, and that memory must not count as used.
pub fn limits_at_start() -> &'static [MemoryLimit] {
    static LIMITS: LazyLock<Vec<MemoryLimit>> = LazyLock::new(|| limits(read_file));
    &LIMITS
}

/// Whether `bytes` more bytes of memory are available. Linux grants an allocation that does not fit, and kills the
/// process later.
pub fn is_available(bytes: f64) -> bool {
    /// A request below this size is not checked.
    const MIN_CHECKED: f64 = 32.0 * MIB;
    let fits = |limit: &MemoryLimit| limit.kind == MemoryKind::Reserved || bytes + in_use(&read_file) <= limit.bytes;
    bytes < MIN_CHECKED || is_check_disabled() || limits(read_file).iter().all(fits)
}

fn read_file(path: &Path) -> String {
    std::fs::read_to_string(path).unwrap_or_default()
}

fn in_use(read: &impl Fn(&Path) -> String) -> f64 {
    KIB * number_after(&read(Path::new("/proc/self/status")), "RssAnon:").unwrap_or(0.0)
}

/// Finds the current memory limits. `read` returns the text of a file, or an empty text if the file does not exist.
fn limits(read: impl Fn(&Path) -> String) -> Vec<MemoryLimit> {
    let mut limits = Vec::new();
    let process = read(Path::new("/proc/self/limits"));
    for (key, origin) in [("Max address space", "under `ulimit -v`"), ("Max data size", "under `ulimit -d`")] {
        if let Some(bytes) = number_after(&process, key) {
            limits.push(MemoryLimit { bytes, kind: MemoryKind::Reserved, origin });
        }
    }
    let used = in_use(&read);
    if let Some(free) = available_in_control_groups(&read) {
        limits.push(MemoryLimit { bytes: free + used, kind: MemoryKind::Resident, origin: "in this job or container" });
    }
    let machine = read(Path::new("/proc/meminfo"));
    if let Some(available) = number_after(&machine, "MemAvailable:") {
        let free = KIB * (available + number_after(&machine, "SwapFree:").unwrap_or(0.0));
        limits.push(MemoryLimit { bytes: free + used, kind: MemoryKind::Resident, origin: "on this machine" });
    }
    limits
}

/// The files of the memory controller in one version of control groups (cgroups).
struct Controller {
    mount: &'static str,
    limit: &'static str,
    usage: &'static str,
    /// The keys of `memory.stat` for the page cache and the cache of file names, which the kernel frees when it needs
    /// memory.
    caches: &'static [&'static str],
    /// The file that gives the kernel's memory. Version 1 counts cached file names only in this total, and they are the
    /// largest part of it.
    kernel_usage: Option<&'static str>,
}

const VERSION_1: Controller = Controller {
    mount: "/sys/fs/cgroup/memory",
    limit: "memory.limit_in_bytes",
    usage: "memory.usage_in_bytes",
    caches: &["total_active_file ", "total_inactive_file "],
    kernel_usage: Some("memory.kmem.usage_in_bytes"),
};
const VERSION_2: Controller = Controller {
    mount: "/sys/fs/cgroup",
    limit: "memory.max",
    usage: "memory.current",
    caches: &["active_file ", "inactive_file ", "slab_reclaimable "],
    kernel_usage: None,
};

/// The minimum of the available memory in the process's control group and in its ancestors. In a container, the
/// container's group appears as the root.
fn available_in_control_groups(read: &impl Fn(&Path) -> String) -> Option<f64> {
    let mut available = Vec::new();
    for line in read(Path::new("/proc/self/cgroup")).lines() {
        let [_, controllers, group] = line.splitn(3, ':').collect::<Vec<_>>()[..] else { continue };
        let controller = match controllers {
            "" => VERSION_2,
            _ if controllers.split(',').any(|name| name == "memory") => VERSION_1,
            _ => continue,
        };
        for group in Path::new(group.trim_start_matches('/')).ancestors() {
            let file = |name: &str| read(&Path::new(controller.mount).join(group).join(name));
            let Some(limit) = number_after(&file(controller.limit), "") else { continue };
            let usage = number_after(&file(controller.usage), "").unwrap_or(0.0);
            let statistics = file("memory.stat");
            let cached: f64 = controller.caches.iter().filter_map(|key| number_after(&statistics, key)).sum();
            let kernel = controller.kernel_usage.and_then(|name| number_after(&file(name), "")).unwrap_or(0.0);
            available.push((limit - (usage - cached - kernel).max(0.0)).max(0.0));
        }
    }
    available.into_iter().reduce(f64::min)
}

/// The number that follows `key` at the start of a line. The values `unlimited` and `max` give `None`.
fn number_after(text: &str, key: &str) -> Option<f64> {
    let rest = text.lines().find_map(|line| line.strip_prefix(key))?;
    rest.split_whitespace().next()?.parse::<u64>().ok().map(|number| number as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limits_in_bytes(files: &[(&str, &str)]) -> Vec<f64> {
        let read = |path: &Path| {
            let file = files.iter().find(|(name, _)| Path::new(name) == path);
            file.map(|(_, text)| (*text).to_owned()).unwrap_or_default()
        };
        limits(read).iter().map(|limit| limit.bytes).collect()
    }

    #[test]
    fn soft_limits_and_free_memory_count() {
        let files = [
            ("/proc/self/limits", "Max data size  unlimited  unlimited  bytes\nMax address space  5000  9000  bytes"),
            ("/proc/meminfo", "MemTotal: 99 kB\nMemAvailable:   7 kB\nSwapFree: 2 kB"),
            ("/proc/self/status", "VmRSS: 5 kB\nRssAnon:\t 1 kB"),
        ];
        assert_eq!(limits_in_bytes(&files), [5000.0, 10.0 * KIB]);
        assert!(limits_in_bytes(&[]).is_empty());
    }

    #[test]
    fn the_tightest_group_counts_and_its_cache_is_available() {
        let files = [
            ("/proc/self/cgroup", "0::/job/step"),
            ("/sys/fs/cgroup/job/step/memory.max", "max\n"),
            ("/sys/fs/cgroup/job/memory.max", "1000\n"),
            ("/sys/fs/cgroup/job/memory.current", "900\n"),
            (
                "/sys/fs/cgroup/job/memory.stat",
                "anon 50\ninactive_file 300\nactive_file 400\nslab_reclaimable 120\nslab 150",
            ),
            ("/sys/fs/cgroup/memory.max", "5000\n"),
        ];
        assert_eq!(limits_in_bytes(&files), [920.0]);
    }

    #[test]
    fn a_container_of_version_1_finds_its_limit_at_the_top() {
        let files = [
            ("/proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/docker/name\n0::/"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "1000\n"),
            ("/sys/fs/cgroup/memory/memory.usage_in_bytes", "400\n"),
            ("/sys/fs/cgroup/memory/memory.stat", "inactive_file 1\ntotal_inactive_file 100\n"),
            ("/sys/fs/cgroup/memory/memory.kmem.usage_in_bytes", "50\n"),
        ];
        assert_eq!(limits_in_bytes(&files), [750.0]);
    }
}
