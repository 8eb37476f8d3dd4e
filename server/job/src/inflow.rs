//! Bytes that a thread reads for the editor. The thread stops while too many are waiting, and so does the writer.

use rustix::event::{PollFd, PollFlags, poll};
use std::{
    io::{self, PipeReader},
    os::fd::OwnedFd,
    sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError},
};

const MOST_WAITING: usize = 1 << 20;

#[derive(Default)]
struct Waiting {
    bytes: Vec<u8>,
    has_ended: bool,
}

#[derive(Default)]
struct Shared(Mutex<Waiting>, Condvar);

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Waiting> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Dropping it makes the thread close its descriptor when it next wakes.
pub struct Inflow(Arc<Shared>);

impl Inflow {
    /// Reads `source` to its end, or until it is dry and `stop` is closed: the descendants of a process that has
    /// ended may hold its output open. `wake` is called when there is news.
    pub fn start(source: OwnedFd, stop: Option<Arc<PipeReader>>, wake: impl Fn() + Send + 'static) -> io::Result<Self> {
        let shared = Arc::new(Shared::default());
        let inflow = Self(shared.clone());
        std::thread::Builder::new().name("nerve-job".into()).spawn(move || {
            let mut chunk = vec![0; 1 << 16];
            loop {
                let length = read(&source, stop.as_deref(), &mut chunk).unwrap_or(0);
                let is_full = |waiting: &mut Waiting| waiting.bytes.len() >= MOST_WAITING && !waiting.has_ended;
                let mut waiting = shared.1.wait_while(shared.lock(), is_full).unwrap_or_else(PoisonError::into_inner);
                waiting.has_ended |= length == 0;
                if waiting.bytes.is_empty() {
                    wake();
                }
                waiting.bytes.extend(&chunk[..length]);
                if waiting.has_ended {
                    return;
                }
            }
        })?;
        Ok(inflow)
    }

    pub fn has_news(&self) -> bool {
        let waiting = self.0.lock();
        waiting.has_ended || !waiting.bytes.is_empty()
    }

    /// What has come, and whether that is all.
    pub fn take(&self) -> (Vec<u8>, bool) {
        let mut waiting = self.0.lock();
        self.0.1.notify_one();
        (std::mem::take(&mut waiting.bytes), waiting.has_ended)
    }
}

impl Drop for Inflow {
    fn drop(&mut self) {
        self.0.lock().has_ended = true;
        self.0.1.notify_one();
    }
}

fn read(source: &OwnedFd, stop: Option<&PipeReader>, chunk: &mut [u8]) -> rustix::io::Result<usize> {
    if let Some(stop) = stop {
        let mut both = [PollFd::new(source, PollFlags::IN), PollFd::new(stop, PollFlags::IN)];
        rustix::io::retry_on_intr(|| poll(&mut both, None))?;
        if both[0].revents().is_empty() {
            return Ok(0);
        }
    }
    rustix::io::retry_on_intr(|| rustix::io::read(source, &mut *chunk))
}
