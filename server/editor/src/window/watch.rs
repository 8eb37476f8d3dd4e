//! WinScrolled and WinResized: compares the windows with what they were when last looked at.

use super::{Window, WindowId};
use crate::event::{self, Details};
use crate::{Dict, Editor, Event, Value, dict};

const FIELDS: [&str; 6] = ["width", "height", "topline", "topfill", "leftcol", "skipcol"];

struct Seen([i64; 6]);

fn measure(window: &Window) -> [i64; 6] {
    [window.width, window.height, window.view.top, window.view.filler, window.view.left, window.view.skip]
        .map(|value| value as i64)
}

fn describe(changes: [i64; 6]) -> Dict {
    FIELDS.into_iter().zip(changes).collect()
}

fn fire(editor: &mut Editor, event: Event, window: WindowId, data: Dict) {
    if let Some(buffer) = editor.windows.get(window).map(|window| window.buffer) {
        let details = Details { buffer, ..Details::named(editor, window.0.to_string()) };
        event::fire_with(editor, event, details.with_event(data));
    }
}

/// Fires the events for what scrolled or changed its size since the last call.
pub fn announce_scrolling(editor: &mut Editor) {
    let mut changed = Vec::new();
    for id in editor.windows.in_current_tab() {
        let Some(window) = editor.windows.get_mut(id) else { continue };
        let now = measure(window);
        // A new split changes its neighbours and so counts as changed itself; a new float does not.
        let is_first = window.float.is_some() || id == WindowId(1000);
        let before = window.states.get::<Seen>().map_or(if is_first { now } else { [0; 6] }, |seen| seen.0);
        window.states.insert(Seen(now));
        if now != before {
            changed.push((id, std::array::from_fn::<_, 6, _>(|field| now[field] - before[field])));
        }
    }
    let resized: Vec<_> = changed.iter().filter(|(_, changes)| changes[..2] != [0, 0]).map(|(id, _)| *id).collect();
    if let Some(&first) = resized.first() {
        let windows: Vec<_> = resized.iter().map(|id| Value::from(id.0)).collect();
        fire(editor, Event::WinResized, first, dict! { "windows" => windows });
    }
    if let Some(&(first, _)) = changed.first().filter(|_| event::is_heard(editor, Event::WinScrolled)) {
        let data: Dict = changed.iter().map(|(id, changes)| (id.0.to_string(), describe(*changes))).collect();
        data.set(
            "all",
            describe(std::array::from_fn(|field| changed.iter().map(|(_, changes)| changes[field].abs()).sum())),
        );
        fire(editor, Event::WinScrolled, first, data);
    }
}
