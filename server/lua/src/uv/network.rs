//! Sockets and pipes. All that are made here are non-blocking unless they are meant for a child.
//!
//! An address is a host and a port, or the path of a Unix socket and nil.

use super::{Arguments, Outcome, SystemCall, bad_argument, os_text};
use nerve_protocol::Wire;
use socket2::{Domain, SockAddr, SockRef, Socket, TcpKeepalive, Type};
use std::{
    io,
    net::{IpAddr, Ipv4Addr, Shutdown, SocketAddr, ToSocketAddrs, UdpSocket},
    os::fd::IntoRawFd,
    time::Duration,
};

fn zero<T>(result: io::Result<T>) -> Outcome {
    result.map(|_| Wire::Int(0))
}

fn on_socket<T>(arguments: &Arguments, work: impl FnOnce(&Socket) -> io::Result<T>) -> io::Result<T> {
    work(&SockRef::from(&arguments.descriptor(0)?))
}

pub const CALLS: &[SystemCall] = &[
    ("socket_new", 0, create),
    ("socket_pair", 0, |it| {
        let (first, second) = Socket::pair(Domain::UNIX, Type::from(it.int(0)? as i32), None)?;
        Ok(vec![first.into_raw_fd().into(), second.into_raw_fd().into()].into())
    }),
    ("pipe_pair", 0, |_| {
        let (reader, writer) = io::pipe()?;
        Ok(vec![reader.into_raw_fd().into(), writer.into_raw_fd().into()].into())
    }),
    ("set_blocking", 0, |it| zero(Ok(rustix::io::ioctl_fionbio(it.descriptor(0)?, it.get(1) != &true.into())?))),
    ("socket_bind", 0, |it| zero(on_socket(it, |socket| socket.bind(&address(it, 1)?)))),
    ("socket_connect", 0, |it| zero(on_socket(it, |socket| socket.connect(&address(it, 1)?)))),
    ("socket_error", 0, |it| on_socket(it, Socket::take_error)?.map_or(Ok(Wire::Int(0)), Err)),
    ("socket_listen", 0, |it| zero(on_socket(it, |socket| socket.listen(it.int(1)? as i32)))),
    ("socket_accept", 0, |it| {
        let (client, _) = on_socket(it, Socket::accept)?;
        client.set_nonblocking(true).map(|()| client.into_raw_fd().into())
    }),
    ("socket_shutdown", 0, |it| zero(on_socket(it, |socket| socket.shutdown(Shutdown::Write)))),
    ("socket_name", 0, |it| on_socket(it, Socket::local_addr).map(|address| describe(&address))),
    ("socket_peer", 0, |it| on_socket(it, Socket::peer_addr).map(|address| describe(&address))),
    ("socket_option", 0, |it| on_socket(it, |socket| option(socket, it))),
    ("socket_send", 0, |it| on_socket(it, |socket| socket.send_to(it.bytes(1)?, &address(it, 2)?)).map(Wire::from)),
    ("socket_receive", 0, |it| {
        let mut bytes = vec![0; 1 << 16];
        let (length, sender) = UdpSocket::from(it.descriptor(0)?.try_clone_to_owned()?).recv_from(&mut bytes)?;
        Ok(vec![bytes[..length].into(), describe(&sender.into())].into())
    }),
    ("name_of_address", 0, |it| name_of(&address(it, 0)?)),
    ("interface_addresses", 0, |_| interfaces()),
    ("resolve", 0, |it| {
        let found = (it.text(0)?, it.int(1)? as u16).to_socket_addrs().map_err(|_| io::ErrorKind::NotFound)?;
        Ok(Wire::Array(found.map(|address| describe(&address.into())).collect()))
    }),
];

fn create(arguments: &Arguments) -> Outcome {
    let kind = Type::from(arguments.int(1)? as i32);
    let socket = Socket::new(Domain::from(arguments.int(0)? as i32), kind, None)?;
    socket.set_nonblocking(true)?;
    socket.set_reuse_address(kind == Type::STREAM)?;
    Ok(socket.into_raw_fd().into())
}

fn address(arguments: &Arguments, index: usize) -> io::Result<SockAddr> {
    let Ok(port) = arguments.int(index + 1) else { return SockAddr::unix(arguments.path(index)?) };
    let host: IpAddr = arguments.text(index)?.parse().map_err(|_| bad_argument(index, "IP address"))?;
    Ok(SocketAddr::new(host, port.try_into().map_err(|_| bad_argument(index + 1, "port"))?).into())
}

fn describe(address: &SockAddr) -> Wire {
    let Some(address) = address.as_socket() else { return os_text(address.as_pathname().unwrap_or("".as_ref())) };
    let family = if address.is_ipv4() { "inet" } else { "inet6" };
    let port = u32::from(address.port());
    Wire::map([("ip", address.ip().to_string().into()), ("port", port.into()), ("family", family.into())])
}

fn option(socket: &Socket, arguments: &Arguments) -> Outcome {
    let (is_on, number) = (arguments.get(2) == &true.into(), arguments.int(2).unwrap_or(0));
    let ipv4 = |index| arguments.text(index).ok().and_then(|text| text.parse().ok()).unwrap_or(Ipv4Addr::UNSPECIFIED);
    zero(match arguments.text(1)? {
        "send_buffer_size" if number == 0 => return socket.send_buffer_size().map(Wire::from),
        "recv_buffer_size" if number == 0 => return socket.recv_buffer_size().map(Wire::from),
        "send_buffer_size" => socket.set_send_buffer_size(number as usize),
        "recv_buffer_size" => socket.set_recv_buffer_size(number as usize),
        "nodelay" => socket.set_tcp_nodelay(is_on),
        "keepalive" if !is_on => socket.set_keepalive(false),
        "keepalive" => {
            let delay = Duration::from_secs(arguments.int(3)? as u64);
            socket.set_tcp_keepalive(&TcpKeepalive::new().with_time(delay))
        }
        "reset" => socket.set_linger(Some(Duration::ZERO)),
        "set_broadcast" => socket.set_broadcast(is_on),
        "set_ttl" => socket.set_ttl_v4(number as u32),
        "set_multicast_loop" => socket.set_multicast_loop_v4(is_on),
        "set_multicast_ttl" => socket.set_multicast_ttl_v4(number as u32),
        "set_multicast_interface" => socket.set_multicast_if_v4(&ipv4(2)),
        "set_membership" if arguments.text(4)? == "join" => socket.join_multicast_v4(&ipv4(2), &ipv4(3)),
        "set_membership" => socket.leave_multicast_v4(&ipv4(2), &ipv4(3)),
        "set_source_membership" if arguments.text(5)? == "join" => socket.join_ssm_v4(&ipv4(4), &ipv4(2), &ipv4(3)),
        "set_source_membership" => socket.leave_ssm_v4(&ipv4(4), &ipv4(2), &ipv4(3)),
        _ => Err(bad_argument(1, "socket option")),
    })
}

/// The names of an address's host and service.
fn name_of(address: &SockAddr) -> Outcome {
    let (mut host, mut service) = ([0u8; 1025], [0u8; 32]);
    // SAFETY: each pointer comes with the length of what it points to.
    let status = unsafe {
        libc::getnameinfo(
            address.as_ptr().cast(),
            address.len(),
            host.as_mut_ptr().cast(),
            host.len() as _,
            service.as_mut_ptr().cast(),
            service.len() as _,
            0,
        )
    };
    let text = |bytes: &[u8]| Wire::from(bytes.split(|byte| *byte == 0).next().unwrap_or_default());
    if status == 0 { Ok(vec![text(&host), text(&service)].into()) } else { Err(io::ErrorKind::NotFound.into()) }
}

/// The IP address in a `sockaddr`.
///
/// # Safety
/// `address` is null, or points to a whole address of the family that it names.
unsafe fn ip_of(address: *const libc::sockaddr) -> Option<IpAddr> {
    // SAFETY: as the caller promises.
    unsafe {
        match address.as_ref()?.sa_family.into() {
            libc::AF_INET => {
                Some(address.cast::<libc::sockaddr_in>().read_unaligned().sin_addr.s_addr.to_ne_bytes().into())
            }
            libc::AF_INET6 => Some(address.cast::<libc::sockaddr_in6>().read_unaligned().sin6_addr.s6_addr.into()),
            _ => None,
        }
    }
}

/// Each IP address of an interface that is up, with the interface's `name`.
fn interfaces() -> Outcome {
    let (mut first, mut found) = (std::ptr::null_mut(), Vec::new());
    // SAFETY: the system makes a list of valid entries, which is read before it is freed.
    unsafe {
        if libc::getifaddrs(&raw mut first) != 0 {
            return Err(io::Error::last_os_error());
        }
        for entry in std::iter::successors(first.as_ref(), |entry| entry.ifa_next.as_ref()) {
            let has = |flag: libc::c_int| entry.ifa_flags as libc::c_int & flag != 0;
            let Some((ip, mask)) = ip_of(entry.ifa_addr).zip(ip_of(entry.ifa_netmask)).filter(|_| has(libc::IFF_UP))
            else {
                continue;
            };
            found.push(Wire::map([
                ("name", std::ffi::CStr::from_ptr(entry.ifa_name).to_bytes().into()),
                ("ip", ip.to_string().into()),
                ("netmask", mask.to_string().into()),
                ("family", if ip.is_ipv4() { "inet" } else { "inet6" }.into()),
                ("internal", has(libc::IFF_LOOPBACK).into()),
            ]));
        }
        libc::freeifaddrs(first);
    }
    Ok(Wire::Array(found))
}
