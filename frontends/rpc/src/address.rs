//! Addresses: `host:port` is TCP, and anything else the path of a Unix socket.

use std::{
    fs::File,
    io,
    net::TcpStream,
    os::{fd::OwnedFd, unix::net::UnixStream},
};

pub fn is_tcp(address: &str) -> bool {
    let has_port = |(host, port): (&str, &str)| !host.is_empty() && port.bytes().all(|byte| byte.is_ascii_digit());
    !address.contains('/') && address.rsplit_once(':').is_some_and(has_port)
}

/// A connected stream of either kind.
pub fn connect(address: &str) -> io::Result<File> {
    if !is_tcp(address) {
        return UnixStream::connect(address).map(|stream| OwnedFd::from(stream).into());
    }
    let stream = TcpStream::connect(address)?;
    stream.set_nodelay(true).map(|()| OwnedFd::from(stream).into())
}
