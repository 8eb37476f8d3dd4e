//! Facts about the system and this process.

use super::{Arguments, Outcome, SystemCall, os_text};
use nerve_editor::environment;
use nerve_protocol::Wire;
use rustix::{
    process::{self, Pid},
    termios::{self, OptionalActions},
};
use std::{
    env,
    ffi::CStr,
    io::{self, IsTerminal},
    sync::Mutex,
    time::{Duration, UNIX_EPOCH},
};

/// How the terminal was before a script first changed its mode.
static ORIGINAL_MODE: Mutex<Option<termios::Termios>> = Mutex::new(None);

pub fn monotonic_time() -> Duration {
    let mut now = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the call only writes to `now`.
    unsafe { libc::clock_gettime(libc::CLOCK_MONOTONIC, &raw mut now) };
    Duration::new(now.tv_sec as u64, now.tv_nsec as u32)
}

fn found(value: Option<impl AsRef<std::ffi::OsStr>>) -> Outcome {
    value.map(os_text).ok_or(io::ErrorKind::NotFound.into())
}

fn succeeded(status: libc::c_int) -> Outcome {
    if status == 0 { Ok(Wire::Nil) } else { Err(io::Error::last_os_error()) }
}

fn pid(arguments: &Arguments) -> io::Result<Option<Pid>> {
    Ok(Pid::from_raw(arguments.int(0)?.max(0) as i32))
}

pub const CALLS: &[SystemCall] = &[
    ("cwd", 0, |_| env::current_dir().map(os_text)),
    ("chdir", 0, |it| env::set_current_dir(it.path(0)?).map(|()| 0.into())),
    ("exepath", 0, |_| env::current_exe().map(os_text)),
    ("os_homedir", 0, |_| found(env::home_dir())),
    ("os_tmpdir", 0, |_| Ok(os_text(env::temp_dir().components().as_path()))),
    ("os_getenv", 0, |it| found(env::var_os(it.path(0)?))),
    ("os_setenv", 0, |it| environment::set(it.bytes(0)?, Some(it.bytes(1)?)).map(|()| true.into())),
    ("os_unsetenv", 0, |it| environment::set(it.bytes(0)?, None).map(|()| true.into())),
    ("os_environ", 0, |_| Ok(Wire::Map(env::vars_os().map(|(name, value)| (os_text(name), os_text(value))).collect()))),
    ("os_getpid", 0, |_| Ok(std::process::id().into())),
    ("os_getppid", 0, |_| Ok(std::os::unix::process::parent_id().into())),
    ("getuid", 0, |_| Ok(process::getuid().as_raw().into())),
    ("getgid", 0, |_| Ok(process::getgid().as_raw().into())),
    // SAFETY: the call takes a number and touches no memory.
    ("setuid", 0, |it| succeeded(unsafe { libc::setuid(it.int(0)? as _) })),
    // SAFETY: as above.
    ("setgid", 0, |it| succeeded(unsafe { libc::setgid(it.int(0)? as _) })),
    ("os_getpriority", 0, |it| Ok(process::getpriority_process(pid(it)?)?.into())),
    ("os_setpriority", 0, |it| Ok(process::setpriority_process(pid(it)?, it.int(1)? as i32).map(|()| true)?.into())),
    ("os_gethostname", 0, |_| Ok(rustix::system::uname().nodename().to_bytes().into())),
    ("os_uname", 0, |_| {
        let it = rustix::system::uname();
        let fields = [it.sysname(), it.release(), it.version(), it.machine()].map(|text| text.to_bytes().into());
        Ok(Wire::map(["sysname", "release", "version", "machine"].into_iter().zip(fields)))
    }),
    ("os_get_passwd", 0, user),
    ("getrusage", 0, |_| usage(libc::RUSAGE_SELF)),
    #[cfg(target_os = "linux")]
    ("getrusage_thread", 0, |_| usage(libc::RUSAGE_THREAD)),
    ("available_parallelism", 0, |_| Ok(std::thread::available_parallelism()?.get().into())),
    ("clock_gettime", 0, |it| {
        let now = if it.text(0)? == "realtime" { UNIX_EPOCH.elapsed().unwrap_or_default() } else { monotonic_time() };
        Ok(Wire::map([("sec", (now.as_secs() as i64).into()), ("nsec", now.subsec_nanos().into())]))
    }),
    ("sleep", 0, |it| {
        std::thread::sleep(Duration::from_millis(it.number(0)? as u64));
        Ok(Wire::Nil)
    }),
    ("translate_sys_error", 0, |it| {
        let (name, reason) = super::errno::describe(&io::Error::from_raw_os_error(it.int(0)?.unsigned_abs() as i32));
        Ok(vec![format!("{name}: {reason}").into(), name.into()].into())
    }),
    ("is_terminal", 0, |it| Ok(it.descriptor(0)?.is_terminal().into())),
    ("terminal_size", 0, |it| {
        let size = termios::tcgetwinsize(it.descriptor(0)?)?;
        Ok(vec![u32::from(size.ws_col).into(), u32::from(size.ws_row).into()].into())
    }),
    ("terminal_mode", 0, terminal_mode),
];

fn terminal_mode(arguments: &Arguments) -> Outcome {
    let current = termios::tcgetattr(arguments.descriptor(0)?)?;
    let mut mode = ORIGINAL_MODE.lock().map_or(current.clone(), |mut kept| kept.get_or_insert(current).clone());
    if arguments.int(1)? != 0 {
        mode.make_raw();
    }
    termios::tcsetattr(arguments.descriptor(0)?, OptionalActions::Drain, &mode)?;
    Ok(0.into())
}

fn user(_: &Arguments) -> Outcome {
    let (mut strings, mut result) = (vec![0; 1 << 14], std::ptr::null_mut());
    // SAFETY: `passwd` is plain data. The call fills it with pointers into `strings`, which outlives their use.
    unsafe {
        let mut entry: libc::passwd = std::mem::zeroed();
        libc::getpwuid_r(libc::geteuid(), &raw mut entry, strings.as_mut_ptr(), strings.len(), &raw mut result);
        let entry = result.as_ref().ok_or(io::ErrorKind::NotFound)?;
        let texts = [entry.pw_name, entry.pw_dir, entry.pw_shell].map(|text| CStr::from_ptr(text).to_bytes().into());
        let texts = ["username", "homedir", "shell"].into_iter().zip(texts);
        Ok(Wire::map(texts.chain([("uid", entry.pw_uid.into()), ("gid", entry.pw_gid.into())])))
    }
}

fn usage(who: libc::c_int) -> Outcome {
    // SAFETY: `rusage` is plain data, and the call only writes to it.
    let it = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(who, &raw mut usage);
        usage
    };
    let time = |time: libc::timeval| Wire::map([("sec", time.tv_sec.into()), ("usec", time.tv_usec.into())]);
    let names = "maxrss ixrss idrss isrss minflt majflt nswap inblock oublock msgsnd msgrcv nsignals nvcsw nivcsw";
    let memory = [it.ru_maxrss, it.ru_ixrss, it.ru_idrss, it.ru_isrss, it.ru_minflt, it.ru_majflt, it.ru_nswap];
    let events = [it.ru_inblock, it.ru_oublock, it.ru_msgsnd, it.ru_msgrcv, it.ru_nsignals, it.ru_nvcsw, it.ru_nivcsw];
    let counts = names.split(' ').zip(memory.into_iter().chain(events).map(Wire::from));
    Ok(Wire::map(counts.chain([("utime", time(it.ru_utime)), ("stime", time(it.ru_stime))])))
}
