//! Vimscript's timers, and `wait()`.

use crate::job;
use nerve_editor::{
    Dict, Editor, Function, Result, Shown, Value, bail, builtin, dict,
    pump::{self, Serve, Waited},
    script,
    value::FromScript,
};
use std::{
    collections::BTreeMap,
    time::{Duration, Instant},
};

/// A timer that fails this often is stopped.
const MOST_FAILURES: usize = 3;

struct Timer {
    callback: Function,
    milliseconds: u64,
    /// Negative for ever.
    runs_left: i64,
    failures: usize,
    is_paused: bool,
    armed: Option<pump::TimerId>,
}

#[derive(Default)]
struct Timers {
    all: BTreeMap<i64, Timer>,
    last_id: i64,
}

fn arm(editor: &mut Editor, id: i64) -> Option<()> {
    let timer = editor.state::<Timers>().all.get(&id).filter(|timer| !timer.is_paused && timer.armed.is_none())?;
    let delay = Duration::from_millis(timer.milliseconds);
    let armed = editor.pump.after(delay, move |editor| editor.pump.schedule(move |editor| _ = fire(editor, id)));
    editor.state::<Timers>().all.get_mut(&id)?.armed = Some(armed);
    Some(())
}

fn fire(editor: &mut Editor, id: i64) -> Option<()> {
    let timer = editor.state::<Timers>().all.get_mut(&id).filter(|timer| timer.armed.is_some())?;
    timer.runs_left -= i64::from(timer.runs_left > 0);
    let (callback, errors_before) = (timer.callback.clone(), editor.state::<Shown>().0);
    let result = callback.call(editor, vec![id.into()]);
    editor.or_report(result);
    let has_failed = editor.state::<Shown>().0 > errors_before;
    let timers = &mut editor.state::<Timers>().all;
    let timer = timers.get_mut(&id)?;
    (timer.failures, timer.armed) = (timer.failures + usize::from(has_failed), None);
    if timer.runs_left == 0 || timer.failures >= MOST_FAILURES {
        timers.remove(&id);
    }
    arm(editor, id)
}

/// Calls `callback` with the timer's id after `time` milliseconds, and gives that id. The option `repeat` is the
/// number of calls, or -1 for ever.
#[builtin]
fn timer_start(editor: &mut Editor, time: i64, callback: Value, options: Option<Value>) -> Result<i64> {
    let repeat = job::options_of(options)?.get("repeat").map_or(Ok(1), |count| count.to_number())?;
    let callback = match callback {
        Value::String(name) => Function::named(script::qualify(editor, &name)),
        other => Function::from_script(other, 2)?,
    };
    let timers = editor.state::<Timers>();
    timers.last_id += 1;
    let (id, milliseconds, runs_left) = (timers.last_id, time.max(0) as u64, if repeat == 0 { 1 } else { repeat });
    timers.all.insert(id, Timer { callback, milliseconds, runs_left, failures: 0, is_paused: false, armed: None });
    arm(editor, id);
    Ok(id)
}

/// Stops a timer, if it exists.
#[builtin]
fn timer_stop(editor: &mut Editor, id: i64) -> Result<()> {
    timer_pause(editor, id, true)?;
    editor.state::<Timers>().all.remove(&id);
    Ok(())
}

/// Stops every timer.
#[builtin]
fn timer_stopall(editor: &mut Editor) -> Result<()> {
    let ids: Vec<i64> = editor.state::<Timers>().all.keys().copied().collect();
    ids.into_iter().try_for_each(|id| timer_stop(editor, id))
}

/// Pauses a timer, or lets it run again.
#[builtin]
fn timer_pause(editor: &mut Editor, id: i64, paused: bool) -> Result<()> {
    if let Some(timer) = editor.state::<Timers>().all.get_mut(&id) {
        timer.is_paused = paused;
        if let Some(armed) = timer.armed.take_if(|_| paused) {
            editor.pump.cancel(armed);
        }
        arm(editor, id);
    }
    Ok(())
}

/// The `id`, `time`, `repeat`, `callback` and `paused` of one timer, or of all, as a list.
#[builtin]
fn timer_info(editor: &mut Editor, id: Option<i64>) -> Result<Vec<Dict>> {
    let wanted = editor.state::<Timers>().all.iter().filter(|(own, _)| id.is_none_or(|id| id == **own));
    let describe = |(id, timer): (&i64, &Timer)| {
        dict! {
            "id" => *id,
            "time" => timer.milliseconds,
            "repeat" => timer.runs_left.max(-1),
            "callback" => timer.callback.clone(),
            "paused" => i64::from(timer.is_paused),
        }
    };
    Ok(wanted.map(describe).collect())
}

/// Serves events until `condition`, an expression or a function, holds. Gives 0; or -1 after `timeout` milliseconds,
/// -2 after CTRL-C, and -3 if the condition fails. It is tested at least every `interval` milliseconds.
#[builtin]
fn wait(editor: &mut Editor, timeout: i64, condition: Value, interval: Option<i64>) -> Result<i64> {
    let Ok(interval @ 1..) = u64::try_from(interval.unwrap_or(200)) else {
        bail!("E475: Invalid value for argument 3")
    };
    let end = pump::deadline(Duration::from_millis(timeout.try_into().unwrap_or(u64::MAX)));
    let mut has_failed = false;
    let mut holds = |editor: &mut Editor| {
        let result = match &condition {
            Value::Function(function) => function.call(editor, Vec::new()),
            other => other.clone().into_text().and_then(|expression| script::evaluate(editor, expression)),
        };
        let truth = editor.or_report(result.and_then(|value| value.to_bool()));
        has_failed = truth.is_none();
        truth != Some(false)
    };
    loop {
        let slice = Duration::from_millis(interval).min(end.saturating_duration_since(Instant::now()));
        match pump::wait(editor, Some(slice), Serve::All, &mut holds) {
            Waited::TimedOut if Instant::now() < end => {}
            Waited::TimedOut => return Ok(-1),
            Waited::Interrupted => {
                editor.pump.set_interrupted(false);
                return Ok(-2);
            }
            Waited::Done => return Ok(if has_failed { -3 } else { 0 }),
        }
    }
}
