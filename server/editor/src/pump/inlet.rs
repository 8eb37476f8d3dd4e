//! Input that the editor reads itself while it sleeps, which saves waking a second thread for each key.
//!
//! A thread reads it while the editor works, so that CTRL-C still arrives.

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use std::{
    fs::File,
    io::{self, PipeReader, Read},
    os::fd::OwnedFd,
    sync::{Arc, Mutex, PoisonError},
    time::{Duration, Instant},
};

/// How long the editor looks out for the next call before it sleeps, while a client calls in a loop.
const LOOKOUT: Duration = Duration::from_micros(400);
/// Longer than the lookout, since a wait in sleep also holds the time that waking takes.
const BRIEF_WAIT: Duration = Duration::from_micros(800);
/// So many brief waits in a row show such a loop.
const LOOP: u8 = 16;

/// Takes what was read, and nothing at the end of the input. Returns whether it wants more.
type Consume = Box<dyn FnMut(&[u8]) -> bool + Send>;

struct Inlet {
    file: File,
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
    fn start(file: File, consume: Consume) -> io::Result<Option<Arc<Self>>> {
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
    fn leave_to_thread(&self, is_left: bool) {
        self.gate.iter().for_each(|gate| gate::set(gate, &self.file, is_left));
    }

    /// Passes on what is there. Returns whether the input goes on.
    fn read(&self) -> bool {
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

#[derive(Default)]
pub(super) struct Inlets {
    all: Vec<Arc<Inlet>>,
    demand: Demand,
}

impl Inlets {
    pub fn add(&mut self, file: File, consume: Consume) -> io::Result<()> {
        Inlet::start(file, consume).map(|inlet| self.all.extend(inlet))
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// Sleeps until there is input, `bell` rings or `patience` is up. Then it calls `on_waking`, and reads the input.
    pub fn sleep(&mut self, mut bell: &PipeReader, patience: Option<Duration>, on_waking: impl FnOnce()) {
        self.all.iter().for_each(|inlet| inlet.leave_to_thread(false));
        let inlets = self.all.iter().map(|inlet| PollFd::new(&inlet.file, PollFlags::IN));
        let mut sources: Vec<_> = [PollFd::new(bell, PollFlags::IN)].into_iter().chain(inlets).collect();
        self.demand.wait(&mut sources, patience);
        on_waking();
        let mut are_ready = sources.iter().map(|source| !source.revents().is_empty()).collect::<Vec<_>>().into_iter();
        if are_ready.next() == Some(true) {
            let _ = bell.read(&mut [0; 64]);
        }
        self.all.retain(|inlet| {
            let goes_on = are_ready.next() != Some(true) || inlet.read();
            inlet.leave_to_thread(true);
            goes_on
        });
    }
}

/// Tells a client that calls in a loop, which would spend more time on waking this processor than on the calls.
#[derive(Default)]
struct Demand {
    brief_waits_in_a_row: u8,
}

impl Demand {
    fn is_loop(&self) -> bool {
        self.brief_waits_in_a_row >= LOOP
    }

    /// A lookout that fails starts the count anew: where both share a processor, it is what keeps the client waiting.
    fn note(&mut self, wait: Duration) {
        let is_brief = wait < if self.is_loop() { LOOKOUT } else { BRIEF_WAIT };
        self.brief_waits_in_a_row = if is_brief { self.brief_waits_in_a_row.saturating_add(1) } else { 0 };
    }

    /// Waits for one of `sources`. A signal ends the wait too, which callers allow for.
    fn wait(&mut self, sources: &mut [PollFd<'_>], patience: Option<Duration>) {
        let mut ends_within = |time: Option<Duration>| {
            poll(sources, time.and_then(|time| Timespec::try_from(time).ok()).as_ref()) != Ok(0)
        };
        let (start, mut has_ended) = (Instant::now(), false);
        while self.is_loop() && !has_ended && start.elapsed() < LOOKOUT.min(patience.unwrap_or(LOOKOUT)) {
            std::thread::yield_now();
            has_ended = ends_within(Some(Duration::ZERO));
        }
        has_ended = has_ended || ends_within(patience.map(|time| time.saturating_sub(start.elapsed())));
        self.note(if has_ended { start.elapsed() } else { Duration::MAX });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_loop_takes_many_brief_waits_and_ends_with_one_failed_lookout() {
        let (mut demand, between) = (Demand::default(), (LOOKOUT + BRIEF_WAIT) / 2);
        for _ in 0..LOOP {
            assert!(!demand.is_loop());
            demand.note(between);
        }
        demand.note(LOOKOUT / 2);
        assert!(demand.is_loop());
        demand.note(between);
        demand.note(LOOKOUT / 2);
        assert!(!demand.is_loop());
    }
}
