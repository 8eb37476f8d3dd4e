//! The one event pump. Any code may wait on it, at any depth.
//!
//! Other threads post jobs. A *fast* job runs at any poll, so it must not change text, windows or the mode.
//! A *deferred* job runs only where a command could: when no key is pending, or inside `vim.wait()`.

mod inlet;

use crate::Editor;
use inlet::Inlets;
use std::{
    collections::{BTreeMap, VecDeque},
    fs::File,
    io::{self, PipeReader, PipeWriter, Write},
    sync::{
        Arc, LazyLock, OnceLock,
        atomic::{AtomicBool, Ordering, fence},
        mpsc,
    },
    time::{Duration, Instant},
};

type Job = Box<dyn FnOnce(&mut Editor)>;
type Posted = (Urgency, Box<dyn FnOnce(&mut Editor) + Send>);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Urgency {
    Fast,
    Deferred,
    Settled,
}

/// The runtime that does the I/O, on its own thread. It starts on first use.
pub fn runtime() -> &'static tokio::runtime::Runtime {
    static RUNTIME: LazyLock<tokio::runtime::Runtime> = LazyLock::new(|| {
        let mut builder = tokio::runtime::Builder::new_multi_thread();
        builder.worker_threads(1).thread_name("nerve-io").enable_all().build().expect("the I/O thread starts")
    });
    &RUNTIME
}

/// Wakes an editor that sleeps on its inlets rather than on the queue of jobs.
#[derive(Default)]
struct Alarm {
    is_set: AtomicBool,
    pipe: OnceLock<(PipeReader, PipeWriter)>,
}

/// Reaches the editor from any thread.
#[derive(Clone)]
pub struct Remote {
    sender: mpsc::Sender<Posted>,
    alarm: Arc<Alarm>,
    interrupted: Arc<AtomicBool>,
    interrupt_is_mapped: Arc<AtomicBool>,
}

impl Remote {
    fn post(&self, urgency: Urgency, job: impl FnOnce(&mut Editor) + Send + 'static) {
        // The receiver goes only when the editor does, and then nobody wants the job.
        let _ = self.sender.send((urgency, Box::new(job)));
        // Either the editor sees the job before it sleeps, or this sees that it sleeps.
        fence(Ordering::SeqCst);
        if let Some((_, bell)) = self.alarm.pipe.get().filter(|_| self.alarm.is_set.swap(false, Ordering::SeqCst)) {
            let _ = (&*bell).write(&[0]);
        }
    }

    pub fn fast(&self, job: impl FnOnce(&mut Editor) + Send + 'static) {
        self.post(Urgency::Fast, job);
    }

    pub fn defer(&self, job: impl FnOnce(&mut Editor) + Send + 'static) {
        self.post(Urgency::Deferred, job);
    }

    /// Runs a fast job once the pending keys are consumed, even if the editor then waits in the middle of a command.
    pub fn when_settled(&self, job: impl FnOnce(&mut Editor) + Send + 'static) {
        self.post(Urgency::Settled, job);
    }

    /// Stops whatever is running, unless CTRL-C is mapped. Call it before posting the key itself.
    pub fn interrupt(&self) {
        if !self.interrupt_is_mapped.load(Ordering::Relaxed) {
            self.interrupted.store(true, Ordering::Relaxed);
            self.fast(|_| ());
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TimerId(Instant, u64);

pub struct Pump {
    remote: Remote,
    receiver: mpsc::Receiver<Posted>,
    inlets: Inlets,
    deferred: VecDeque<(Urgency, Job)>,
    timers: BTreeMap<TimerId, Job>,
    timers_made: u64,
    /// Whether the editor waits for a key in the middle of a command, and serves no deferred job meanwhile.
    pub blocking: bool,
    /// Runs at the end of each poll, as a fast job.
    pub each_turn: Option<fn(&mut Editor)>,
    /// Whether the last poll could sleep. If so, `each_turn` gets to see what its jobs led to before the next one does.
    has_slept: bool,
}

impl Default for Pump {
    fn default() -> Self {
        let (sender, receiver) = mpsc::channel();
        let remote =
            Remote { sender, alarm: Arc::default(), interrupted: Arc::default(), interrupt_is_mapped: Arc::default() };
        Self {
            remote,
            receiver,
            inlets: Inlets::default(),
            deferred: VecDeque::new(),
            timers: BTreeMap::new(),
            timers_made: 0,
            blocking: false,
            each_turn: None,
            has_slept: false,
        }
    }
}

impl Pump {
    pub fn remote(&self) -> Remote {
        self.remote.clone()
    }

    /// The flag that CTRL-C sets.
    pub fn interrupt_flag(&self) -> &Arc<AtomicBool> {
        &self.remote.interrupted
    }

    pub fn set_interrupted(&self, interrupted: bool) {
        self.remote.interrupted.store(interrupted, Ordering::Relaxed);
    }

    pub(crate) fn set_interrupt_is_mapped(&self, is_mapped: bool) {
        self.remote.interrupt_is_mapped.store(is_mapped, Ordering::Relaxed);
    }

    /// Queues a deferred job.
    pub fn schedule(&mut self, job: impl FnOnce(&mut Editor) + 'static) {
        self.deferred.push_back((Urgency::Deferred, Box::new(job)));
    }

    /// Runs a fast job after `delay`. It may [`Pump::schedule`] a deferred one.
    pub fn after(&mut self, delay: Duration, job: impl FnOnce(&mut Editor) + 'static) -> TimerId {
        self.timers_made += 1;
        let id = TimerId(deadline(delay), self.timers_made);
        self.timers.insert(id, Box::new(job));
        id
    }

    pub fn cancel(&mut self, timer: TimerId) {
        self.timers.remove(&timer);
    }

    /// Gives what is read from `file` to `consume`, on any thread, until that returns false. Last it gets no bytes.
    pub fn read(&mut self, file: File, consume: impl FnMut(&[u8]) -> bool + Send + 'static) -> io::Result<()> {
        if self.remote.alarm.pipe.get().is_none() {
            let _ = self.remote.alarm.pipe.set(io::pipe()?);
        }
        self.inlets.add(file, Box::new(consume))
    }

    /// The next job, or none if `until` comes first or only a part of a message does.
    fn receive(&mut self, until: Option<Instant>) -> Option<Posted> {
        let (patience, alarm) =
            (until.map(|until| until.saturating_duration_since(Instant::now())), &self.remote.alarm);
        let Some((bell, _)) = alarm.pipe.get().filter(|_| !self.inlets.is_empty() && patience != Some(Duration::ZERO))
        else {
            return patience.map_or_else(|| self.receiver.recv().ok(), |time| self.receiver.recv_timeout(time).ok());
        };
        alarm.is_set.store(true, Ordering::SeqCst);
        fence(Ordering::SeqCst);
        if let Ok(posted) = self.receiver.try_recv() {
            alarm.is_set.store(false, Ordering::SeqCst);
            return Some(posted);
        }
        self.inlets.sleep(bell, patience, || alarm.is_set.store(false, Ordering::SeqCst));
        self.receiver.try_recv().ok()
    }

    pub fn has_deferred(&self) -> bool {
        !self.deferred.is_empty()
    }
}

/// The moment `delay` from now.
pub fn deadline(delay: Duration) -> Instant {
    Instant::now() + delay.min(Duration::from_secs(1 << 32))
}

/// Waits until something is posted, a timer is due or `until` has come, and runs the fast jobs.
pub fn poll(editor: &mut Editor, until: Option<Instant>) {
    let pump = &mut editor.pump;
    let until = pump.timers.keys().next().map(|timer| timer.0).into_iter().chain(until).min();
    let may_sleep = until.is_none_or(|until| until > Instant::now());
    let owes_turn = pump.each_turn.is_some() && pump.has_slept;
    pump.has_slept = may_sleep && !owes_turn;
    let mut posted = pump.receive(if owes_turn { Some(Instant::now()) } else { until });
    // A bounded batch, so that a flood of jobs cannot keep keys and timers waiting.
    for left in (0..256).rev() {
        match posted {
            Some((Urgency::Fast, job)) => job(editor),
            Some((urgency, job)) => editor.pump.deferred.push_back((urgency, job)),
            None => break,
        }
        posted = (left > 0).then(|| editor.pump.receiver.try_recv().ok()).flatten();
    }
    let (now, newest) = (Instant::now(), editor.pump.timers_made);
    while let Some(due) = editor.pump.timers.first_entry().filter(|due| due.key().0 <= now && due.key().1 <= newest) {
        due.remove()(editor);
    }
    if let Some(turn) = editor.pump.each_turn {
        turn(editor);
    }
}

/// Runs the fast jobs that are ready, without waiting.
pub fn poll_ready(editor: &mut Editor) {
    poll(editor, Some(Instant::now()));
}

/// Runs the deferred jobs that are queued now, as long as `go_on` holds.
pub fn run_deferred(editor: &mut Editor, go_on: impl Fn(&Editor) -> bool) {
    for _ in 0..editor.pump.deferred.len() {
        if !go_on(editor) {
            break;
        }
        let Some((_, job)) = editor.pump.deferred.pop_front() else { break };
        editor.unprotected(job);
    }
}

/// Runs the jobs posted with [`Remote::when_settled`].
pub(crate) fn run_settled(editor: &mut Editor) {
    while let Some(index) = editor.pump.deferred.iter().position(|(urgency, _)| *urgency == Urgency::Settled) {
        if let Some((_, job)) = editor.pump.deferred.remove(index) {
            job(editor);
        }
    }
}

/// Which jobs a wait serves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Serve {
    Fast,
    All,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Waited {
    Done,
    TimedOut,
    Interrupted,
}

/// Serves jobs until `is_done` holds, `timeout` has passed or CTRL-C is typed.
pub fn wait(
    editor: &mut Editor,
    timeout: Option<Duration>,
    serve: Serve,
    mut is_done: impl FnMut(&mut Editor) -> bool,
) -> Waited {
    let until = timeout.map(deadline);
    let mut has_polled = false;
    loop {
        if is_done(editor) {
            return Waited::Done;
        } else if editor.is_interrupted() {
            return Waited::Interrupted;
        } else if has_polled && until.is_some_and(|until| Instant::now() >= until) {
            return Waited::TimedOut;
        }
        if serve == Serve::All {
            run_settled(editor);
        }
        let has_work = serve == Serve::All && editor.pump.has_deferred();
        // What is queued comes before timers and input, with what it queues in turn, unless that has no end.
        for _ in 0..if has_work { 16 } else { 0 } {
            run_deferred(editor, |_| true);
        }
        poll(editor, if has_work { Some(Instant::now()) } else { until });
        if serve == Serve::All {
            run_deferred(editor, |_| true);
        }
        has_polled = true;
    }
}
