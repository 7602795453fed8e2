//! The limits that Linux sets on a process's memory, as `/proc` and `/sys` tell them. Elsewhere none is known.

use std::path::Path;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::{KIB, MIB};

static IS_OVERRULED: AtomicBool = AtomicBool::new(false);

/// From now on this process begins any work, whether or not it seems to fit.
pub fn overrule() {
    IS_OVERRULED.store(true, Ordering::Relaxed);
}

pub fn is_overruled() -> bool {
    IS_OVERRULED.load(Ordering::Relaxed)
}

/// What a limit counts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Counts {
    /// The pages that are in use.
    Resident,
    /// All that has been reserved, in use or not.
    Reserved,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Limit {
    /// The most that this process can have, what it has already included.
    pub bytes: f64,
    pub counts: Counts,
    /// Where it comes from, to follow "at hand".
    pub origin: &'static str,
}

/// The limits when they were first asked for. The allocator keeps what one run has freed for the next, and that memory
/// must not count as taken.
pub fn limits_at_start() -> &'static [Limit] {
    static LIMITS: LazyLock<Vec<Limit>> = LazyLock::new(|| limits(read_file));
    &LIMITS
}

/// Whether so many more bytes can be used. Linux grants a reservation that cannot, and later kills the process.
pub fn has_room_for(bytes: f64) -> bool {
    /// Less than this is not worth a look.
    const LITTLE: f64 = 32.0 * MIB;
    let fits = |limit: &Limit| limit.counts == Counts::Reserved || bytes + in_use(&read_file) <= limit.bytes;
    bytes < LITTLE || is_overruled() || limits(read_file).iter().all(fits)
}

fn read_file(path: &Path) -> String {
    std::fs::read_to_string(path).unwrap_or_default()
}

fn in_use(read: &impl Fn(&Path) -> String) -> f64 {
    KIB * number_after(&read(Path::new("/proc/self/status")), "RssAnon:").unwrap_or(0.0)
}

/// `read` gives the text of a file, or an empty text if there is none.
fn limits(read: impl Fn(&Path) -> String) -> Vec<Limit> {
    let mut limits = Vec::new();
    let process = read(Path::new("/proc/self/limits"));
    for (key, origin) in [("Max address space", "under `ulimit -v`"), ("Max data size", "under `ulimit -d`")] {
        if let Some(bytes) = number_after(&process, key) {
            limits.push(Limit { bytes, counts: Counts::Reserved, origin });
        }
    }
    let own = in_use(&read);
    if let Some(room) = room_in_control_groups(&read) {
        limits.push(Limit { bytes: room + own, counts: Counts::Resident, origin: "in this job or container" });
    }
    let machine = read(Path::new("/proc/meminfo"));
    if let Some(available) = number_after(&machine, "MemAvailable:") {
        let room = KIB * (available + number_after(&machine, "SwapFree:").unwrap_or(0.0));
        limits.push(Limit { bytes: room + own, counts: Counts::Resident, origin: "on this machine" });
    }
    limits
}

/// The files of one version of control groups.
struct Controller {
    mount: &'static str,
    limit: &'static str,
    usage: &'static str,
    /// The keys of `memory.stat` for cached files and names of files, which the kernel drops when it needs the room.
    caches: &'static [&'static str],
    /// Version 1 counts cached names only among all of the kernel's memory, of which they are the most.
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

/// The least room in the process's own group and in those above it. A container sees its group as the topmost.
fn room_in_control_groups(read: &impl Fn(&Path) -> String) -> Option<f64> {
    let mut rooms = Vec::new();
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
            let of_kernel = controller.kernel_usage.and_then(|name| number_after(&file(name), "")).unwrap_or(0.0);
            rooms.push((limit - (usage - cached - of_kernel).max(0.0)).max(0.0));
        }
    }
    rooms.into_iter().reduce(f64::min)
}

/// The number that follows `key` at the start of a line. `unlimited` and `max` are none.
fn number_after(text: &str, key: &str) -> Option<f64> {
    let rest = text.lines().find_map(|line| line.strip_prefix(key))?;
    rest.split_whitespace().next()?.parse::<u64>().ok().map(|number| number as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bytes_at_hand(files: &[(&str, &str)]) -> Vec<f64> {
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
        assert_eq!(bytes_at_hand(&files), [5000.0, 10.0 * KIB]);
        assert!(bytes_at_hand(&[]).is_empty());
    }

    #[test]
    fn the_tightest_group_counts_and_its_cache_is_room() {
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
        assert_eq!(bytes_at_hand(&files), [920.0]);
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
        assert_eq!(bytes_at_hand(&files), [750.0]);
    }
}
