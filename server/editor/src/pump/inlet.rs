//! Input that the editor reads itself while it sleeps, which saves waking a second thread for each key.
//!
//! A thread reads it while the editor works, so that CTRL-C still arrives.

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use std::{
    fs::File,
    io::{self, Read},
    os::fd::OwnedFd,
    sync::{Arc, Mutex, PoisonError},
};

/// Takes what was read, and nothing at the end of the input. Returns whether it wants more.
type Consume = Box<dyn FnMut(&[u8]) -> bool + Send>;

pub(super) struct Inlet {
    pub file: File,
    /// What the thread waits on: an epoll descriptor that can be told to overlook `file`. None where there is no epoll.
    gate: Option<OwnedFd>,
    /// With room to read into. None once the input has ended.
    reader: Mutex<Option<(Consume, Vec<u8>)>>,
}

#[cfg(target_os = "linux")]
mod gate {
    use rustix::event::epoll::{self, CreateFlags, EventData, EventFlags};
    use std::{fs::File, mem::MaybeUninit, os::fd::OwnedFd};

    pub fn new(file: &File) -> Option<OwnedFd> {
        let gate = epoll::create(CreateFlags::CLOEXEC).ok()?;
        epoll::add(&gate, file, EventData::new_u64(0), EventFlags::IN).ok().map(|()| gate)
    }

    pub fn set(gate: &OwnedFd, file: &File, is_open: bool) {
        // It cannot fail for a descriptor that was added.
        let _ = epoll::modify(
            gate,
            file,
            EventData::new_u64(0),
            if is_open { EventFlags::IN } else { EventFlags::empty() },
        );
    }

    pub fn wait(gate: &OwnedFd) {
        let _ = epoll::wait(gate, &mut [MaybeUninit::uninit()], None);
    }
}

#[cfg(not(target_os = "linux"))]
mod gate {
    use std::{fs::File, os::fd::OwnedFd};

    pub fn new(_: &File) -> Option<OwnedFd> {
        None
    }

    pub fn set(_: &OwnedFd, _: &File, _: bool) {}

    pub fn wait(_: &OwnedFd) {}
}

impl Inlet {
    /// Starts the thread. Gives the inlet if the editor can read it too.
    pub fn start(file: File, consume: Consume) -> io::Result<Option<Arc<Self>>> {
        let reader = Mutex::new(Some((consume, vec![0; 1 << 16])));
        let inlet = Arc::new(Self { gate: gate::new(&file), file, reader });
        let shared = inlet.gate.is_some().then(|| inlet.clone());
        std::thread::Builder::new().name("nerve-read".into()).spawn(move || {
            loop {
                inlet.gate.iter().for_each(gate::wait);
                if !inlet.read() {
                    break;
                }
            }
        })?;
        Ok(shared)
    }

    /// Says whether the thread is to read, or the editor.
    pub fn leave_to_thread(&self, is_left: bool) {
        self.gate.iter().for_each(|gate| gate::set(gate, &self.file, is_left));
    }

    /// Passes on what is there. Returns whether the input goes on.
    pub fn read(&self) -> bool {
        let mut reader = self.reader.lock().unwrap_or_else(PoisonError::into_inner);
        let Some((consume, room)) = &mut *reader else { return false };
        // The other thread may have taken it.
        let is_ready = || poll(&mut [PollFd::new(&self.file, PollFlags::IN)], Some(&Timespec::default())) == Ok(1);
        if self.gate.is_some() && !is_ready() {
            return true;
        }
        let goes_on = match (&self.file).read(room) {
            Ok(length @ 1..) => consume(&room[..length]),
            Err(error) => error.kind() == io::ErrorKind::Interrupted,
            Ok(0) => false,
        };
        if !goes_on {
            consume(&[]);
            *reader = None;
        }
        goes_on
    }
}
