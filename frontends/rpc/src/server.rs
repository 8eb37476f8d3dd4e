//! Listening for RPC clients.

use crate::address;
use nerve_editor::{
    Editor, Error, List, Result, bail, builtin,
    channel::{self, Channel, Writer},
    environment::{self, OwnPath},
    pump::Remote,
};
use std::{
    fs::{self, File},
    io,
    net::TcpListener,
    os::{
        fd::OwnedFd,
        unix::{
            fs::{FileTypeExt, PermissionsExt},
            net::UnixListener,
        },
    },
    sync::{Arc, Weak},
    time::Duration,
};

#[derive(Default)]
struct Servers {
    /// Each address, with the token whose end tells its thread to stop.
    listening: Vec<(String, Arc<()>)>,
    names_made: usize,
}

fn adopt(editor: &mut Editor, stream: OwnedFd) -> io::Result<()> {
    let (input, closer) = (stream.try_clone()?, stream.try_clone()?);
    let mut socket = Channel::new("socket", Some(Writer::new(stream)));
    socket.on_close = Some(Box::new(|_| channel::stop_reading(closer)));
    let id = channel::open(editor, socket);
    channel::serve(editor, id, File::from(input));
    Ok(())
}

fn accept_clients(remote: Remote, token: Weak<()>, accept: impl Fn() -> io::Result<OwnedFd>) {
    loop {
        match accept() {
            _ if token.strong_count() == 0 => return,
            Ok(stream) => remote.fast(|editor| _ = adopt(editor, stream).map_err(environment::log)),
            // Out of descriptors, most likely; they may come back.
            Err(_) => std::thread::sleep(Duration::from_millis(100)),
        }
    }
}

fn bind_socket(path: &str) -> io::Result<UnixListener> {
    let is_socket = fs::symlink_metadata(path).is_ok_and(|it| it.file_type().is_socket());
    if is_socket && address::connect(path).is_err_and(|error| error.kind() == io::ErrorKind::ConnectionRefused) {
        fs::remove_file(path)?;
    }
    let listener = UnixListener::bind(path)?;
    fs::set_permissions(path, fs::Permissions::from_mode(0o600)).map(|()| listener)
}

/// Starts a server, and gives its address. A bare name becomes a socket in the user's private run folder.
pub fn listen(editor: &mut Editor, wanted: &str) -> io::Result<String> {
    let (remote, token) = (editor.pump.remote(), Arc::new(()));
    let (servers, watched) = (editor.state::<Servers>(), Arc::downgrade(&token));
    let thread = std::thread::Builder::new().name("nerve-listen".into());
    let mut address = wanted.to_owned();
    if address::is_tcp(wanted) {
        let (host, port) = wanted.rsplit_once(':').unwrap_or_default();
        let listener = TcpListener::bind(format!("{host}:{}", if port.is_empty() { "0" } else { port }))?;
        address = format!("{host}:{}", listener.local_addr()?.port());
        let accept = move || listener.accept().and_then(|(stream, _)| stream.set_nodelay(true).map(|()| stream.into()));
        thread.spawn(move || accept_clients(remote, watched, accept))?;
    } else {
        if !wanted.contains('/') {
            let name = format!("{wanted}.{}.{}", std::process::id(), servers.names_made);
            address = environment::stdpath("run").join(name).to_string_lossy().into();
            servers.names_made += 1;
        }
        let listener = bind_socket(&address)?;
        environment::remove_at_exit(OwnPath::File(address.clone().into()));
        let accept = move || listener.accept().map(|(stream, _)| stream.into());
        // Clients queue meanwhile. A run that never waits for anything needs no thread.
        editor.pump.after(Duration::ZERO, |_| {
            _ = thread.spawn(move || accept_clients(remote, watched, accept)).map_err(environment::log);
        });
    }
    editor.state::<Servers>().listening.push((address.clone(), token));
    name_first_server(editor);
    Ok(address)
}

fn name_first_server(editor: &mut Editor) {
    let first = editor.state::<Servers>().listening.first().map(|(address, _)| address.clone());
    editor.set_vim_variable("servername", first.unwrap_or_default());
}

/// Starts a server at `address`, or at a new socket, and gives the address.
#[builtin]
fn serverstart(editor: &mut Editor, address: Option<String>) -> Result<String> {
    if address.as_deref() == Some("") {
        bail!("E474: Invalid argument");
    }
    listen(editor, address.as_deref().unwrap_or("nerve"))
        .map_err(|it| Error::new(format!("Failed to start server: {it}")))
}

/// Stops the server at `address`. Its clients stay connected. False if there is none.
#[builtin]
fn serverstop(editor: &mut Editor, address: String) -> Result<bool> {
    if editor.state::<Servers>().listening.extract_if(.., |(own, _)| *own == address).count() == 0 {
        return Ok(false);
    }
    // The thread looks at its token when a client comes.
    let _ = address::connect(&address);
    environment::remove_now(&OwnPath::File(address.into()));
    name_first_server(editor);
    Ok(true)
}

/// The addresses of this editor's servers.
#[builtin]
fn serverlist(editor: &mut Editor) -> Result<List> {
    Ok(editor.state::<Servers>().listening.iter().map(|(address, _)| address).collect())
}
