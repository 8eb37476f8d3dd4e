//! What Insert mode offers: completion and digraphs.

use bstr::{BString, ByteSlice};
use nerve_editor::completion::{self, Added, Item};
use nerve_editor::digraph::{self, Digraphs};
use nerve_editor::input::{self, Key};
use nerve_editor::mode::Mode;
use nerve_editor::{Dict, Editor, List, Result, Value, bail, builtin, cmdline, list};

/// Offers {items} for the text from byte {column}, counted from 1, to the cursor.
#[builtin(method = 2)]
fn complete(editor: &mut Editor, column: i64, items: Value) -> Result<()> {
    if !matches!(editor.mode, Mode::Typing(_)) {
        bail!("E785: complete() can only be used in Insert mode");
    }
    let Value::List(items) = items else { bail!("E474: Invalid argument") };
    if column > 0 { completion::start(editor, column as usize - 1, Item::list_from(&items.to_vec())?) } else { Ok(()) }
}

/// In a 'completefunc', adds {item} to the matches. Returns 0 if it has no word, and else 1.
#[builtin]
fn complete_add(editor: &mut Editor, item: Value) -> Result<bool> {
    let has_word = !Item::list_from(std::slice::from_ref(&item))?.is_empty();
    editor.state::<Added>().0.push(item);
    Ok(has_word)
}

/// Whether a 'completefunc' should stop searching, because the user has typed on.
#[builtin]
fn complete_check(editor: &mut Editor) -> Result<bool> {
    Ok(editor.is_interrupted() || input::has_key(editor) && editor.input.next_source() == Some(input::Source::Typed))
}

/// The state of completion: its `mode`, `pum_visible`, `items` and `selected`, or only the keys in {wanted}.
#[builtin]
fn complete_info(editor: &mut Editor, wanted: Option<List>) -> Result<Dict> {
    let wanted = wanted.map(|keys| keys.borrow().iter().map(Value::to_utf8).collect::<Result<Vec<_>>>()).transpose()?;
    Ok(completion::info(
        editor,
        wanted.as_ref().map(|keys| keys.iter().map(String::as_str).collect::<Vec<_>>()).as_deref(),
    ))
}

/// Whether the completion menu is open.
#[builtin]
fn pumvisible(editor: &mut Editor) -> Result<bool> {
    let is_menu = || editor.option(nerve_editor::opt::WILDOPTIONS).contains("pum");
    Ok(completion::is_visible(editor) || cmdline::current(editor).is_some_and(|line| line.is_completing() && is_menu()))
}

fn pair(keys: &[u8]) -> Result<[char; 2]> {
    keys.chars()
        .collect::<Vec<_>>()
        .try_into()
        .or_else(|_| bail!("E1214: Digraph must be just two characters: {}", keys.as_bstr()))
}

/// The character of the digraph {keys}.
#[builtin]
fn digraph_get(editor: &mut Editor, keys: BString) -> Result<String> {
    Ok(digraph::combine(editor, pair(&keys)?.map(Key::Char)).as_char().into_iter().collect())
}

/// The user's digraphs, or with {all} every one, each as its keys and its character.
#[builtin]
fn digraph_getlist(editor: &mut Editor, all: Option<bool>) -> Result<List> {
    let count = if all == Some(true) { usize::MAX } else { editor.state::<Digraphs>().0.len() };
    Ok(digraph::all(editor).take(count).map(|(keys, character)| list![String::from_iter(keys), character]).collect())
}

/// Makes {keys} a digraph for {character}.
#[builtin]
fn digraph_set(editor: &mut Editor, keys: BString, character: BString) -> Result<Value> {
    let [only] = character.chars().collect::<Vec<_>>()[..] else {
        bail!("E1215: Digraph must be one character: {character}")
    };
    editor.state::<Digraphs>().0.insert(pair(&keys)?, only);
    Ok(true.into())
}

/// Calls `digraph_set()` with each item of {digraphs}.
#[builtin]
fn digraph_setlist(editor: &mut Editor, digraphs: List) -> Result<Value> {
    for item in digraphs.to_vec() {
        let Some(Ok([keys, character])) = item.as_list().map(|item| <[Value; 2]>::try_from(item.to_vec())) else {
            bail!("E1216: digraph_setlist() argument must be a list of lists with two items");
        };
        digraph_set(editor, keys.into_text()?, character.into_text()?)?;
    }
    Ok(true.into())
}
