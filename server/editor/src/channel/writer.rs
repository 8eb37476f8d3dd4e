//! Writes to a descriptor without ever blocking the editor.

use rustix::event::{PollFd, PollFlags, Timespec};
use std::{
    fs::File,
    io::{IsTerminal, Write},
    os::fd::OwnedFd,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
        mpsc,
    },
    time::{Duration, Instant},
};

/// Dropping it closes the descriptor, once all that was sent is written.
pub struct Writer {
    file: Arc<File>,
    may_write_directly: bool,
    /// How many messages the thread has yet to finish.
    backlog: Arc<AtomicUsize>,
    thread: Option<mpsc::Sender<Vec<u8>>>,
}

impl Writer {
    pub fn new(descriptor: impl Into<OwnedFd>) -> Self {
        let file = Arc::new(File::from(descriptor.into()));
        Self { may_write_directly: !file.is_terminal(), file, backlog: Arc::default(), thread: None }
    }

    /// A pipe or socket that polls as writable takes this much at once.
    const ATOMIC: usize = 4096;

    fn has_room(&self) -> bool {
        rustix::event::poll(&mut [PollFd::new(&*self.file, PollFlags::OUT)], Some(&Timespec::default())) == Ok(1)
    }

    /// Writes what the descriptor takes without waiting, and gives how much that was.
    fn write_some(&self, bytes: &[u8]) -> std::io::Result<usize> {
        // Where the system has this call, it saves the reader from being woken for every page.
        #[cfg(target_os = "linux")]
        if let Ok(count) = rustix::io::pwritev2(
            &*self.file,
            &[std::io::IoSlice::new(bytes)],
            u64::MAX,
            rustix::io::ReadWriteFlags::NOWAIT,
        ) {
            return Ok(count);
        }
        let count = if self.has_room() { bytes.len().min(Self::ATOMIC) } else { 0 };
        (&*self.file).write_all(&bytes[..count]).map(|()| count)
    }

    /// A failed write is dropped: the reading side of the channel notices that the peer has gone.
    pub fn send(&mut self, mut bytes: Vec<u8>) {
        let mut written = 0;
        while self.may_write_directly && self.backlog.load(Ordering::Acquire) == 0 {
            match self.write_some(&bytes[written..]) {
                Ok(count) if written + count < bytes.len() && count > 0 => written += count,
                Ok(0) if !bytes.is_empty() => break,
                _ => return,
            }
        }
        bytes.drain(..written);
        self.backlog.fetch_add(1, Ordering::AcqRel);
        let thread = self.thread.get_or_insert_with(|| {
            let (sender, receiver) = mpsc::channel::<Vec<u8>>();
            let (file, backlog) = (self.file.clone(), self.backlog.clone());
            let _ = std::thread::Builder::new().name("nerve-write".into()).spawn(move || {
                for bytes in receiver {
                    let _ = (&*file).write_all(&bytes);
                    backlog.fetch_sub(1, Ordering::AcqRel);
                }
            });
            sender
        });
        let _ = thread.send(bytes);
    }

    /// Waits until all is written, or `deadline` has come.
    pub fn flush(&self, deadline: Instant) {
        while self.backlog.load(Ordering::Acquire) > 0 && Instant::now() < deadline {
            std::thread::sleep(Duration::from_micros(200));
        }
    }
}
