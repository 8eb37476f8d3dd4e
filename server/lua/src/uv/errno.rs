//! The names of errors and of the system's constants.

use std::io;

macro_rules! named {
    ($($name:ident)*) => { &[$((stringify!($name), libc::$name)),*] };
}

pub const ERRORS: &[(&str, i32)] = named! {
    E2BIG EACCES EADDRINUSE EADDRNOTAVAIL EAFNOSUPPORT EAGAIN EALREADY EBADF EBUSY ECANCELED ECONNABORTED ECONNREFUSED
    ECONNRESET EDESTADDRREQ EEXIST EFAULT EFBIG EHOSTUNREACH EILSEQ EINPROGRESS EINTR EINVAL EIO EISCONN EISDIR ELOOP
    EMFILE EMLINK EMSGSIZE ENAMETOOLONG ENETDOWN ENETUNREACH ENFILE ENOBUFS ENODEV ENOENT ENOEXEC ENOMEM ENOSPC ENOSYS
    ENOTCONN ENOTDIR ENOTEMPTY ENOTSOCK ENOTSUP ENOTTY ENXIO EOVERFLOW EPERM EPIPE EPROTO ERANGE EROFS ESPIPE ESRCH
    ETIMEDOUT ETXTBSY EXDEV
};

pub const CONSTANTS: &[(&str, i32)] = named! {
    AF_INET AF_INET6 AF_UNIX AI_ADDRCONFIG AI_ALL AI_NUMERICHOST AI_NUMERICSERV AI_PASSIVE AI_V4MAPPED F_OK R_OK W_OK
    X_OK O_APPEND O_CREAT O_DSYNC O_EXCL O_NOCTTY O_NONBLOCK O_RDONLY O_RDWR O_SYNC O_TRUNC O_WRONLY SIGABRT SIGALRM
    SIGBUS SIGCHLD SIGCONT SIGFPE SIGHUP SIGILL SIGINT SIGIO SIGKILL SIGPIPE SIGPROF SIGQUIT SIGSEGV SIGSTOP SIGSYS
    SIGTERM SIGTRAP SIGTSTP SIGTTIN SIGTTOU SIGURG SIGUSR1 SIGUSR2 SIGVTALRM SIGWINCH SIGXCPU SIGXFSZ SOCK_DGRAM
    SOCK_RAW SOCK_SEQPACKET SOCK_STREAM
};

/// The name of an error and its reason. Scripts match some of libuv's wordings, which differ from the system's.
pub fn describe(error: &io::Error) -> (&'static str, String) {
    let number = error.raw_os_error().unwrap_or(match error.kind() {
        io::ErrorKind::NotFound => libc::ENOENT,
        io::ErrorKind::AlreadyExists => libc::EEXIST,
        io::ErrorKind::PermissionDenied => libc::EACCES,
        _ => libc::EINVAL,
    });
    let name = ERRORS.iter().find(|(_, known)| *known == number).map_or("UNKNOWN", |(name, _)| name);
    let system = io::Error::from_raw_os_error(number).to_string().to_lowercase();
    let reason = match number {
        libc::EEXIST => "file already exists",
        libc::EISDIR => "illegal operation on a directory",
        libc::EXDEV => "cross-device link not permitted",
        _ => system.split(" (os error").next().unwrap_or_default(),
    };
    (name, reason.to_owned())
}
