//! Files and folders: reading, writing and asking about them.

use std::fs::{self, Metadata, Permissions};
use std::io::{Read, Seek, SeekFrom, Write};
use std::os::unix::fs::{DirBuilderExt, FileTypeExt, MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use bstr::{BString, ByteSlice};
use nerve_editor::file::save::describe;
use nerve_editor::path::{self, from_bytes};
use nerve_editor::{Blob, Editor, Function, List, Result, Value, bail, builtin};
use rustix::fs::{Access, access};

use super::iterate::{Visitor, keeping_variables};
use crate::run::{self, expression::environment};

const PERMISSION_LETTERS: &str = "rwxrwxrwx";

fn metadata(name: &[u8]) -> Option<Metadata> {
    from_bytes(name).metadata().ok()
}

/// Whether {name} is a file that can be read.
#[builtin(fast, alias = "file_readable")]
fn filereadable(_: &mut Editor, name: BString) -> Result<bool> {
    Ok(metadata(&name).is_some_and(|file| !file.is_dir()) && access(from_bytes(&name), Access::READ_OK).is_ok())
}

/// 1 if {name} is a file that can be written, 2 if it is such a folder, and else 0.
#[builtin(fast)]
fn filewritable(_: &mut Editor, name: BString) -> Result<i64> {
    Ok(access(from_bytes(&name), Access::WRITE_OK).map_or(0, |()| 1 + i64::from(from_bytes(&name).is_dir())))
}

/// Whether {name} is a folder.
#[builtin(fast)]
fn isdirectory(_: &mut Editor, name: BString) -> Result<bool> {
    Ok(from_bytes(&name).is_dir())
}

/// The size of a file in bytes; 0 for a folder, and -1 if there is none.
#[builtin(fast)]
fn getfsize(_: &mut Editor, name: BString) -> Result<i64> {
    Ok(metadata(&name).map_or(-1, |file| if file.is_dir() { 0 } else { file.len() as i64 }))
}

/// When a file was last changed, in seconds since 1970; -1 if there is none.
#[builtin(fast)]
fn getftime(_: &mut Editor, name: BString) -> Result<i64> {
    Ok(metadata(&name).map_or(-1, |file| file.mtime()))
}

/// `file`, `dir`, `link`, `bdev`, `cdev`, `socket` or `fifo`; empty if {name} does not exist.
#[builtin(fast)]
fn getftype(_: &mut Editor, name: BString) -> Result<&'static str> {
    let Ok(kind) = from_bytes(&name).symlink_metadata().map(|file| file.file_type()) else { return Ok("") };
    let tests = [
        kind.is_file(),
        kind.is_dir(),
        kind.is_symlink(),
        kind.is_block_device(),
        kind.is_char_device(),
        kind.is_socket(),
        kind.is_fifo(),
    ];
    Ok(["file", "dir", "link", "bdev", "cdev", "socket", "fifo"]
        .into_iter()
        .zip(tests)
        .find(|pair| pair.1)
        .map_or("other", |pair| pair.0))
}

/// The permissions of a file, as `rwxr-x---`; empty if there is none.
#[builtin(fast)]
fn getfperm(_: &mut Editor, name: BString) -> Result<String> {
    let spell = |mode: u32| {
        PERMISSION_LETTERS
            .chars()
            .zip((0..9).rev())
            .map(|(letter, bit)| if mode >> bit & 1 == 1 { letter } else { '-' })
            .collect()
    };
    Ok(metadata(&name).map(|file| spell(file.mode())).unwrap_or_default())
}

/// Sets the permissions of a file, given as by `getfperm()`. Returns whether it could.
#[builtin]
fn setfperm(_: &mut Editor, name: BString, letters: BString) -> Result<bool> {
    if letters.len() != PERMISSION_LETTERS.len() {
        bail!("E475: Invalid argument: {letters}");
    }
    let mode = letters.iter().fold(0, |mode, &letter| mode << 1 | u32::from(letter != b'-'));
    Ok(fs::set_permissions(from_bytes(&name), Permissions::from_mode(mode)).is_ok())
}

fn find_program(name: &Value) -> Result<Option<PathBuf>> {
    let Some(name) = name.as_bytes() else { bail!("E1174: String required for argument 1") };
    let can_run = |file: &PathBuf| file.is_file() && access(file, Access::EXEC_OK).is_ok();
    let folders = if name.contains(&b'/') { BString::default() } else { environment(b"PATH").unwrap_or_default() };
    Ok(folders.split_str(":").map(|folder| from_bytes(folder).join(from_bytes(name))).find(can_run))
}

/// Whether {name} is a program, along `$PATH` if it has no slash.
#[builtin(fast)]
fn executable(_: &mut Editor, name: Value) -> Result<bool> {
    Ok(find_program(&name)?.is_some())
}

/// The full path of the program {name}; empty if there is none.
#[builtin(fast)]
fn exepath(_: &mut Editor, name: Value) -> Result<BString> {
    if name.as_bytes() == Some(b"") {
        bail!("E1175: Non-empty string required for argument 1");
    }
    Ok(find_program(&name)?
        .and_then(|file| std::path::absolute(file).ok())
        .map(|file| path::bytes(&file).into())
        .unwrap_or_default())
}

fn open(name: &[u8]) -> Result<fs::File> {
    match fs::File::open(from_bytes(name)) {
        Ok(_) if from_bytes(name).is_dir() => bail!("E17: \"{}\" is a directory", name.as_bstr()),
        Ok(file) => Ok(file),
        Err(_) => bail!("E484: Can't open file {}", name.as_bstr()),
    }
}

/// {size} bytes of a file from {offset}, which if negative counts from its end.
#[builtin]
fn readblob(_: &mut Editor, name: BString, offset: Option<i64>, size: Option<i64>) -> Result<Blob> {
    let (mut file, mut bytes) = (open(&name)?, Vec::new());
    if let Some(offset) = offset {
        _ = file.seek(if offset < 0 { SeekFrom::End(offset) } else { SeekFrom::Start(offset as u64) });
    }
    match file.take(size.unwrap_or(-1) as u64).read_to_end(&mut bytes) {
        Ok(_) => Ok(Blob::new(bytes)),
        Err(_) => bail!("E485: Can't read file {name}"),
    }
}

/// The lines of a file: all, the first {most}, or if that is negative the last. The flag `b` keeps carriage returns
/// and a last empty line, and `B` gives a blob.
#[builtin(fails = "List")]
fn readfile(editor: &mut Editor, name: BString, flags: Option<BString>, most: Option<i64>) -> Result<Value> {
    let flags = flags.unwrap_or_default();
    if flags == "B" {
        return readblob(editor, name, None, None).map(Value::from);
    }
    let (mut reader, mut lines, mut ends_line) = (std::io::BufReader::new(open(&name)?), Vec::new(), true);
    let wanted = most.and_then(|most| usize::try_from(most).ok()).unwrap_or(usize::MAX);
    while lines.len() < wanted {
        let mut line = Vec::new();
        match std::io::BufRead::read_until(&mut reader, b'\n', &mut line) {
            Ok(0) if flags == "b" && ends_line => lines.push("".into()),
            Ok(0) => {}
            Err(_) => bail!("E485: Can't read file {name}"),
            Ok(_) => {
                ends_line = line.pop_if(|last| *last == b'\n').is_some();
                while flags != "b" && ends_line && line.pop_if(|last| *last == b'\r').is_some() {}
                lines.push(Value::from_line(
                    line.strip_prefix("\u{feff}".as_bytes()).filter(|_| flags != "b").unwrap_or(&line),
                ));
                editor.check_interrupt()?;
                continue;
            }
        }
        break;
    }
    lines.drain(
        ..most.filter(|&most| most < 0).map_or(0, |most| lines.len().saturating_sub(most.unsigned_abs() as usize)),
    );
    Ok(List::new(lines).into())
}

/// Deletes `name` when the running function returns.
fn delete_later(editor: &mut Editor, name: &Path, flags: &str) -> Result<()> {
    run::function::defer(
        &run::current_frame(editor),
        Function::named("delete"),
        vec![path::absolute(name).as_path().into(), flags.into()],
    )
}

/// Writes a list of lines or a blob to a file. Flags: `a` appends, `b` leaves out the last line break, `p` makes the
/// folder, `s` syncs, and `D` deletes the file when the function returns.
#[builtin(fails = "i64")]
fn writefile(editor: &mut Editor, contents: Value, name: BString, flags: Option<BString>) -> Result<()> {
    let (flags, file) = (flags.unwrap_or_default(), from_bytes(&name));
    if let Some(unknown) = flags.find_not_byteset("abpsSD") {
        bail!("E5060: Unknown flag: {}", flags[unknown..].as_bstr());
    }
    let bytes = match contents {
        Value::Blob(blob) => blob.into_inner(),
        Value::List(lines) => {
            let lines = lines
                .borrow()
                .iter()
                .map(|line| Ok(line.to_text()?.replace("\n", "\0")))
                .collect::<Result<Vec<_>>>()?;
            let last_break = (!lines.is_empty() && !flags.contains(&b'b')).then(Vec::new);
            bstr::join("\n", lines.into_iter().chain(last_break))
        }
        _ => bail!("E475: Invalid argument: writefile() first argument must be a List or a Blob"),
    };
    if flags.contains(&b'p') {
        _ = file.parent().map(fs::create_dir_all);
    }
    let appends = flags.contains(&b'a');
    let mut output = match fs::File::options().create(true).write(true).append(appends).truncate(!appends).open(file) {
        Ok(output) => output,
        Err(error) => bail!("E482: Can't open file {name} for writing: {}", describe(&error)),
    };
    if flags.contains(&b'D') {
        delete_later(editor, file, "")?;
    }
    let written =
        output.write_all(&bytes).and_then(|()| if flags.contains(&b's') { output.sync_all() } else { Ok(()) });
    written.or_else(|error| bail!("E80: Error while writing: {}", describe(&error)))
}

/// The sorted names in a folder. {filter} is applied to each: 1 keeps it, 0 leaves it out, and -1 stops.
#[builtin]
fn readdir(editor: &mut Editor, folder: BString, filter: Option<Value>) -> Result<Vec<BString>> {
    let Ok(entries) = from_bytes(&folder).read_dir() else {
        nerve_editor::message::show(editor, format!("E484: Can't open file {folder}"));
        return Ok(Vec::new());
    };
    let mut names: Vec<BString> =
        entries.flatten().map(|entry| entry.file_name().into_encoded_bytes().into()).collect();
    names.sort_unstable();
    let Some(visitor) = filter.map(|filter| Visitor::new(editor, filter)).transpose()? else { return Ok(names) };
    keeping_variables(editor, |editor| {
        let mut kept = Vec::new();
        for name in names {
            // A function gets the name as its first argument, and an expression as `v:val`.
            let verdict = match &visitor {
                Visitor::Function(function) => function.call(editor, vec![Value::from(&name)]),
                _ => visitor.visit(editor, 0.into(), Value::from(&name)),
            };
            match verdict?.to_number()? {
                ..0 => break,
                0 => {}
                _ => kept.push(name),
            }
        }
        Ok(kept)
    })
}

/// Makes a folder. Flags: `p` makes its parents and accepts that it exists; `D` and `R` delete it, the latter with its
/// contents, when the function returns.
#[builtin]
fn mkdir(editor: &mut Editor, name: BString, flags: Option<BString>, mode: Option<i64>) -> Result<bool> {
    let (flags, folder) = (flags.unwrap_or_default(), from_bytes(&name));
    if name.is_empty() {
        return Ok(false);
    }
    let outermost = folder.ancestors().take_while(|folder| !folder.as_os_str().is_empty() && !folder.exists()).last();
    if let Err(error) =
        fs::DirBuilder::new().recursive(flags.contains(&b'p')).mode(mode.unwrap_or(0o755) as u32).create(folder)
    {
        bail!("E739: Cannot create directory {name}: {}", describe(&error));
    }
    if let (Some(outermost), Some(_)) = (outermost, flags.find_byteset("DR")) {
        delete_later(editor, outermost, if flags.contains(&b'R') { "rf" } else { "d" })?;
    }
    Ok(true)
}

/// Deletes a file; with the flag `d` an empty folder, and with `rf` anything. Returns 0, or -1 if it cannot.
#[builtin]
fn delete(_: &mut Editor, name: BString, flags: Option<String>) -> Result<i64> {
    let file = from_bytes(&name);
    let result = match flags.as_deref().unwrap_or("") {
        _ if name.is_empty() => bail!("E474: Invalid argument"),
        "rf" if file.is_dir() => fs::remove_dir_all(file),
        "" | "rf" => fs::remove_file(file),
        "d" => fs::remove_dir(file),
        other => bail!("E15: Invalid expression: \"{other}\""),
    };
    Ok(result.map_or(-1, |()| 0))
}

/// Renames a file, also to another file system. Returns 0, or -1 if it cannot.
#[builtin]
fn rename(_: &mut Editor, from: BString, to: BString) -> Result<i64> {
    let (from, to) = (from_bytes(&from), from_bytes(&to));
    let result = match fs::rename(from, to) {
        Err(error) if error.kind() == std::io::ErrorKind::CrossesDevices => {
            fs::copy(from, to).and_then(|_| fs::remove_file(from))
        }
        result => result,
    };
    Ok(result.map_or(-1, |()| 0))
}

/// Copies a file, unless {to} exists. Returns whether it did.
#[builtin]
fn filecopy(_: &mut Editor, from: BString, to: BString) -> Result<bool> {
    let (from, to) = (from_bytes(&from), from_bytes(&to));
    Ok(match from.read_link() {
        _ if to.symlink_metadata().is_ok() => false,
        Ok(target) => std::os::unix::fs::symlink(target, to).is_ok(),
        Err(_) => fs::copy(from, to).is_ok(),
    })
}

/// The private folder of `tempname()`, and how many names it has given.
#[derive(Default)]
struct Temporary(Option<PathBuf>, usize);

/// A new file name, in a private folder that is deleted when the editor ends.
#[builtin(fast)]
fn tempname(editor: &mut Editor) -> Result<BString> {
    let Temporary(folder, count) = editor.state();
    let folder = match folder.take().filter(|folder| folder.is_dir()) {
        Some(kept) => folder.insert(kept),
        None => match tempfile::Builder::new().prefix("nerve.").permissions(Permissions::from_mode(0o700)).tempdir() {
            Ok(made) => {
                use nerve_editor::environment::{OwnPath, remove_at_exit};
                remove_at_exit(OwnPath::Folder(made.path().into()));
                folder.insert(made.keep())
            }
            Err(error) => bail!("E483: Can't get temp file name: {}", describe(&error)),
        },
    };
    *count += 1;
    Ok(path::bytes(&folder.join((*count - 1).to_string())).into())
}
