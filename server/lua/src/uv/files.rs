//! The `fs_*` calls.

use super::{Arguments, Outcome, SystemCall, bad_argument, os_text};
use nerve_protocol::Wire;
use rustix::fs::{Access, AtFlags, CWD, Mode, OFlags, Timespec, Timestamps};
use std::{
    fs::{self, File, FileType, Metadata},
    io,
    os::{
        fd::IntoRawFd,
        unix::fs::{self as unix, DirBuilderExt, FileTypeExt, MetadataExt},
    },
    path::Path,
    time::UNIX_EPOCH,
};

fn done<T, E: Into<io::Error>>(result: Result<T, E>) -> Outcome {
    result.map(|_| Wire::Bool(true)).map_err(Into::into)
}

pub const CALLS: &[SystemCall] = &[
    ("fs_open", 1, open),
    ("fs_close", 0, close),
    ("fs_read", 0, read),
    ("fs_write", 0, write),
    ("fs_stat", 1, |it| Ok(status(&fs::metadata(it.path(0)?)?))),
    ("fs_lstat", 1, |it| Ok(status(&fs::symlink_metadata(it.path(0)?)?))),
    ("fs_fstat", 0, |it| Ok(status(&File::from(it.descriptor(0)?.try_clone_to_owned()?).metadata()?))),
    ("fs_statfs", 1, file_system),
    ("fs_access", 1, access),
    ("fs_unlink", 1, |it| done(fs::remove_file(it.path(0)?))),
    ("fs_mkdir", 1, |it| done(fs::DirBuilder::new().mode(it.int(1)? as u32).create(it.path(0)?))),
    ("fs_rmdir", 1, |it| done(fs::remove_dir(it.path(0)?))),
    ("fs_rename", 2, |it| done(fs::rename(it.path(0)?, it.path(1)?))),
    ("fs_link", 2, |it| done(fs::hard_link(it.path(0)?, it.path(1)?))),
    ("fs_symlink", 2, |it| done(unix::symlink(it.path(0)?, it.path(1)?))),
    ("fs_readlink", 1, |it| fs::read_link(it.path(0)?).map(os_text)),
    ("fs_realpath", 1, |it| fs::canonicalize(it.path(0)?).map(os_text)),
    ("fs_copyfile", 2, copy),
    ("fs_sendfile", 0, send),
    ("fs_fsync", 0, |it| done(rustix::fs::fsync(it.descriptor(0)?))),
    ("fs_fdatasync", 0, |it| done(File::from(it.descriptor(0)?.try_clone_to_owned()?).sync_data())),
    ("fs_ftruncate", 0, |it| done(rustix::fs::ftruncate(it.descriptor(0)?, it.int(1)? as u64))),
    ("fs_chmod", 1, |it| done(rustix::fs::chmod(it.path(0)?, mode(it, 1)?))),
    ("fs_fchmod", 0, |it| done(rustix::fs::fchmod(it.descriptor(0)?, mode(it, 1)?))),
    ("fs_chown", 1, |it| done(unix::chown(it.path(0)?, owner(it, 1)?, owner(it, 2)?))),
    ("fs_lchown", 1, |it| done(unix::lchown(it.path(0)?, owner(it, 1)?, owner(it, 2)?))),
    ("fs_fchown", 0, |it| done(unix::fchown(it.descriptor(0)?, owner(it, 1)?, owner(it, 2)?))),
    ("fs_utime", 1, |it| done(rustix::fs::utimensat(CWD, it.path(0)?, &times(it)?, AtFlags::empty()))),
    ("fs_lutime", 1, |it| done(rustix::fs::utimensat(CWD, it.path(0)?, &times(it)?, AtFlags::SYMLINK_NOFOLLOW))),
    ("fs_futime", 0, |it| done(rustix::fs::futimens(it.descriptor(0)?, &times(it)?))),
    ("fs_mkdtemp", 1, |it| temporary(it, |builder, folder| Ok(inside(folder, &builder.tempdir_in(folder)?.keep())))),
    ("make_temporary_file", 1, |it| {
        temporary(it, |builder, folder| {
            let (file, path) = builder.tempfile_in(folder)?.keep()?;
            Ok(vec![file.into_raw_fd().into(), inside(folder, &path)].into())
        })
    }),
    ("list_folder", 1, list),
];

fn mode(arguments: &Arguments, index: usize) -> io::Result<Mode> {
    Ok(Mode::from_bits_truncate(arguments.int(index)? as _))
}

fn owner(arguments: &Arguments, index: usize) -> io::Result<Option<u32>> {
    Ok(arguments.int(index)?.try_into().ok())
}

fn times(arguments: &Arguments) -> io::Result<Timestamps> {
    let time = |seconds: f64| Timespec { tv_sec: seconds as _, tv_nsec: (seconds.fract() * 1e9) as _ };
    Ok(Timestamps { last_access: time(arguments.number(1)?), last_modification: time(arguments.number(2)?) })
}

fn open(arguments: &Arguments) -> Outcome {
    let flags = match arguments.get(1).as_bytes() {
        None => OFlags::from_bits_retain(arguments.int(1)? as _),
        Some(letters) => {
            let mut flags = OFlags::empty();
            for letter in letters {
                flags |= match letter {
                    b'r' | b'+' => OFlags::empty(),
                    b'w' => OFlags::CREATE | OFlags::TRUNC,
                    b'a' => OFlags::CREATE | OFlags::APPEND,
                    b'x' => OFlags::EXCL,
                    b's' => OFlags::SYNC,
                    _ => return Err(bad_argument(1, "file open flags")),
                };
            }
            let one_way = if letters.contains(&b'r') { OFlags::RDONLY } else { OFlags::WRONLY };
            flags | if letters.contains(&b'+') { OFlags::RDWR } else { one_way }
        }
    };
    Ok(rustix::fs::open(arguments.path(0)?, flags | OFlags::CLOEXEC, mode(arguments, 2)?)?.into_raw_fd().into())
}

fn close(arguments: &Arguments) -> Outcome {
    // SAFETY: the script owns the descriptor, and a number that is not open makes the call fail.
    match unsafe { libc::close(arguments.int(0)? as _) } {
        0 => Ok(true.into()),
        _ => Err(io::Error::last_os_error()),
    }
}

/// A file offset; none stands for the current position.
fn offset(arguments: &Arguments, index: usize) -> Option<u64> {
    arguments.int(index).ok()?.try_into().ok()
}

fn read(arguments: &Arguments) -> Outcome {
    let descriptor = arguments.descriptor(0)?;
    let mut bytes = vec![0; arguments.int(1)?.clamp(0, i32::MAX.into()) as usize];
    let length = match offset(arguments, 2) {
        Some(offset) => rustix::io::pread(descriptor, &mut bytes[..], offset)?,
        None => rustix::io::read(descriptor, &mut bytes[..])?,
    };
    bytes.truncate(length);
    Ok(Wire::String(bytes.into()))
}

fn write(arguments: &Arguments) -> Outcome {
    let joined = arguments.get(1).as_array().map(|parts| bstr::concat(parts.iter().filter_map(Wire::as_bytes)));
    let joined = joined.or_else(|| arguments.number(1).ok().map(|number| number.to_string().into()));
    let (descriptor, bytes) = (arguments.descriptor(0)?, joined.as_deref().map_or_else(|| arguments.bytes(1), Ok)?);
    Ok(Wire::from(match offset(arguments, 2) {
        Some(offset) => rustix::io::pwrite(descriptor, bytes, offset)?,
        None => rustix::io::write(descriptor, bytes)?,
    }))
}

fn send(arguments: &Arguments) -> Outcome {
    let chunk = read(&Arguments([1, 3, 2].map(|index| arguments.get(index).clone()).into()))?;
    write(&Arguments(vec![arguments.get(0).clone(), chunk]))
}

fn access(arguments: &Arguments) -> Outcome {
    let bit = |letter: &u8| match letter.to_ascii_lowercase() {
        b'r' => libc::R_OK,
        b'w' => libc::W_OK,
        b'x' => libc::X_OK,
        _ => 0,
    };
    let bits = match arguments.get(1).as_bytes() {
        Some(letters) => letters.iter().fold(0, |bits, letter| bits | bit(letter)),
        None => arguments.int(1)? as _,
    };
    Ok(rustix::fs::access(arguments.path(0)?, Access::from_bits_truncate(bits as _)).is_ok().into())
}

fn copy(arguments: &Arguments) -> Outcome {
    let (source, target) = (arguments.path(0)?, arguments.path(1)?);
    let is_exclusive =
        arguments.get(2).get("excl") == Some(&true.into()) || arguments.int(2).is_ok_and(|it| it & 1 == 1);
    let original = fs::metadata(source)?;
    match fs::metadata(target) {
        Ok(_) if is_exclusive => Err(rustix::io::Errno::EXIST.into()),
        // Copying a file onto itself would empty it.
        Ok(existing) if (existing.dev(), existing.ino()) == (original.dev(), original.ino()) => Ok(true.into()),
        _ => done(fs::copy(source, target)),
    }
}

/// A new entry's path, as relative as that of its folder.
fn inside(folder: &Path, entry: &Path) -> Wire {
    os_text(folder.join(entry.file_name().unwrap_or_default()))
}

fn temporary(arguments: &Arguments, make: impl FnOnce(&tempfile::Builder, &Path) -> Outcome) -> Outcome {
    let template = Path::new(arguments.text(0)?);
    let prefix = template.file_name().and_then(|name| name.to_str()?.strip_suffix("XXXXXX"));
    let mut builder = tempfile::Builder::new();
    builder.prefix(prefix.ok_or(rustix::io::Errno::INVAL)?);
    make(&builder, template.parent().unwrap_or(Path::new("")))
}

fn type_name(kind: FileType) -> Wire {
    let names = [
        (kind.is_file(), "file"),
        (kind.is_dir(), "directory"),
        (kind.is_symlink(), "link"),
        (kind.is_fifo(), "fifo"),
        (kind.is_socket(), "socket"),
        (kind.is_char_device(), "char"),
        (kind.is_block_device(), "block"),
    ];
    names.into_iter().find_map(|(holds, name)| holds.then_some(name)).unwrap_or("unknown").into()
}

/// Names and types in turn, in the order of the names.
fn list(arguments: &Arguments) -> Outcome {
    let entries = fs::read_dir(arguments.path(0)?)?.flatten();
    let mut entries: Vec<_> = entries.filter_map(|entry| Some((entry.file_name(), entry.file_type().ok()?))).collect();
    entries.sort_by(|left, right| left.0.cmp(&right.0));
    Ok(Wire::Array(entries.into_iter().flat_map(|(name, kind)| [os_text(name), type_name(kind)]).collect()))
}

fn sizes<const N: usize>(fields: [(&'static str, u64); N]) -> impl Iterator<Item = (&'static str, Wire)> {
    fields.into_iter().map(|(name, number)| (name, Wire::Float(number as f64)))
}

fn status(it: &Metadata) -> Wire {
    let time = |seconds: i64, nanoseconds: i64| Wire::map([("sec", seconds.into()), ("nsec", nanoseconds.into())]);
    let birth = it.created().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok()).unwrap_or_default();
    let numbers = sizes([
        ("dev", it.dev()),
        ("mode", it.mode().into()),
        ("nlink", it.nlink()),
        ("uid", it.uid().into()),
        ("gid", it.gid().into()),
        ("rdev", it.rdev()),
        ("ino", it.ino()),
        ("size", it.size()),
        ("blksize", it.blksize()),
        ("blocks", it.blocks()),
        ("flags", 0),
        ("gen", 0),
    ]);
    Wire::map(numbers.chain([
        ("atime", time(it.atime(), it.atime_nsec())),
        ("mtime", time(it.mtime(), it.mtime_nsec())),
        ("ctime", time(it.ctime(), it.ctime_nsec())),
        ("birthtime", time(birth.as_secs() as i64, birth.subsec_nanos().into())),
        ("type", type_name(it.file_type())),
    ]))
}

fn file_system(arguments: &Arguments) -> Outcome {
    let it = rustix::fs::statfs(arguments.path(0)?)?;
    Ok(Wire::map(sizes([
        ("type", it.f_type as u64),
        ("bsize", it.f_bsize as u64),
        ("blocks", it.f_blocks),
        ("bfree", it.f_bfree),
        ("bavail", it.f_bavail),
        ("files", it.f_files),
        ("ffree", it.f_ffree),
    ])))
}
