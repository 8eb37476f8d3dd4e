//! Threads for parsing and queries, which give way to the thread that handles keys.

/// Runs `work` on a new thread of lower priority. Returns whether there is such a thread.
pub fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> bool {
    let run = || {
        // Only on Linux does a thread have a priority of its own.
        #[cfg(target_os = "linux")]
        let _ = rustix::process::nice(5);
        work();
    };
    std::thread::Builder::new().name(name.into()).spawn(run).is_ok()
}
