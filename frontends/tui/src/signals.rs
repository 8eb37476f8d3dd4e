//! Turns signals into bytes on a socket, so that one `poll` waits for everything.

use std::io::{self, Read};
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};
use signal_hook::{SigId, flag, low_level};

pub struct Signals {
    pub wake: UnixStream,
    raised: Vec<(i32, Arc<AtomicBool>)>,
    handlers: Vec<SigId>,
}

impl Signals {
    pub fn listen() -> io::Result<Self> {
        let (wake, waker) = UnixStream::pair()?;
        wake.set_nonblocking(true)?;
        let mut signals = Self { wake, raised: Vec::new(), handlers: Vec::new() };
        for signal in [SIGHUP, SIGTERM, SIGQUIT, SIGINT, SIGTSTP, SIGCONT, SIGWINCH] {
            let raised = Arc::default();
            signals.handlers.push(flag::register(signal, Arc::clone(&raised))?);
            signals.handlers.push(low_level::pipe::register(signal, waker.try_clone()?)?);
            signals.raised.push((signal, raised));
        }
        Ok(signals)
    }

    /// The signals that came since the last call.
    pub fn take(&mut self) -> Vec<i32> {
        while self.wake.read(&mut [0; 64]).is_ok_and(|count| count > 0) {}
        self.raised
            .iter()
            .filter(|(_, raised)| raised.swap(false, Ordering::SeqCst))
            .map(|(signal, _)| *signal)
            .collect()
    }
}

impl Drop for Signals {
    fn drop(&mut self) {
        for handler in self.handlers.drain(..) {
            low_level::unregister(handler);
        }
    }
}
