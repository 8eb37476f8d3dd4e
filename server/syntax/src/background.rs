//! Threads for parsing and queries, which give way to the thread that handles keys.

/// Lowers the calling thread's priority, and asks for long time slices: Linux then lets any thread that wakes, such as
/// the editor's or the terminal's, run at once rather than after this one's slice.
#[cfg(target_os = "linux")]
fn give_way() {
    let Ok(nice) = rustix::process::nice(5) else { return };
    let attributes = libc::sched_attr {
        size: size_of::<libc::sched_attr>() as u32,
        sched_policy: libc::SCHED_BATCH as u32,
        sched_flags: 0,
        sched_nice: nice,
        sched_priority: 0,
        sched_runtime: 100_000_000,
        sched_deadline: 0,
        sched_period: 0,
    };
    // SAFETY: the call only reads `attributes`, whose size it is told. If it fails, the thread stays as it was.
    unsafe { libc::syscall(libc::SYS_sched_setattr, 0, &raw const attributes, 0) };
}

/// Runs `work` on a new thread of lower priority. Returns whether there is such a thread.
pub fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> bool {
    let run = || {
        // Only on Linux does a thread have a priority of its own.
        #[cfg(target_os = "linux")]
        give_way();
        work();
    };
    std::thread::Builder::new().name(name.into()).spawn(run).is_ok()
}
