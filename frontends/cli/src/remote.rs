//! The `--remote` commands, which act in another editor.

use crate::arguments::{Arguments, Request, with_file};
use nerve_protocol::{Message, Wire};
use nerve_rpc::client::Client;
use std::{ffi::OsString, io, process::ExitCode};

/// Tells the calling client when the buffer of a file is no longer shown.
const WATCH: &str = "
    local channel, name = vim.api.nvim_get_chan_info(0).id, ...
    vim.api.nvim_create_autocmd({ 'BufHidden', 'BufUnload' }, { buffer = vim.fn.bufadd(name), once = true,
      callback = function() pcall(vim.rpcnotify, channel, 'closed') end })";

fn open(client: &mut Client, words: &[OsString], in_tabs: bool, waits: bool) -> io::Result<()> {
    let (commands, files): (Vec<_>, Vec<_>) = words.iter().partition(|word| word.as_encoded_bytes().starts_with(b"+"));
    let paths = files.iter().map(|file| Ok(std::path::absolute(file)?.into_os_string().into_encoded_bytes()));
    let paths = paths.collect::<io::Result<Vec<_>>>()?;
    let mut line = Vec::from(if in_tabs { "tab drop" } else { "drop" });
    paths.iter().for_each(|path| line.extend(with_file("", path)));
    for line in [&line[..]].into_iter().chain(commands.iter().map(|command| &command.as_encoded_bytes()[1..])) {
        client.call("nvim_command", &[line.into()])?;
    }
    let Some(first) = paths.first().filter(|_| waits) else { return Ok(()) };
    client.call("nvim_exec_lua", &[WATCH.into(), vec![first[..].into()].into()])?;
    while client.receive().is_ok_and(|it| !matches!(it, Message::Notification { method, .. } if method == "closed")) {}
    Ok(())
}

pub fn run(arguments: &Arguments, request: Request, words: &[OsString]) -> io::Result<ExitCode> {
    let address = arguments.server.clone().or_else(|| std::env::var("NVIM").ok()).unwrap_or_default();
    let failure = |error| format!("E247: Failed to connect to '{address}': {error}");
    let first = || Wire::from(words.first().map_or(&b""[..], |word| word.as_encoded_bytes()));
    match (Client::connect(&address), request) {
        (Ok(mut client), Request::Open { in_tabs, waits, .. }) => open(&mut client, words, in_tabs, waits)?,
        (Ok(mut client), Request::Keys) => drop(client.call("nvim_input", &[first()])?),
        (Ok(mut client), Request::Expression) => {
            let code = "local value = vim.api.nvim_eval(...) return type(value) == 'table' and vim.inspect(value) or tostring(value)";
            let text = client.call("nvim_exec_lua", &[code.into(), vec![first()].into()])?;
            return crate::print(text.as_bytes().unwrap_or_default());
        }
        (Err(error), Request::Open { in_tabs, is_silent, .. }) => {
            if !is_silent {
                eprintln!("{}. Editing locally", failure(error));
            }
            let local = in_tabs.then(|| "-p".into()).into_iter().chain(words.iter().cloned());
            return crate::frontend::with_own_core(Arguments::parse(local).map_err(io::Error::other)?);
        }
        (Err(error), _) => return Err(io::Error::other(failure(error))),
    }
    Ok(ExitCode::SUCCESS)
}
