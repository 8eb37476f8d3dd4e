//! The `nerve` binary. One process is the core, which holds the editor; run from a terminal, another is its TUI.

mod allocator;
mod arguments;
mod core;
mod fork;
mod frontend;
mod remote;
mod startup;

use arguments::{Arguments, Task};
use std::{io::Write, process::ExitCode};

fn print(text: impl AsRef<[u8]>) -> std::io::Result<ExitCode> {
    std::io::stdout().write_all(text.as_ref()).map(|()| ExitCode::SUCCESS)
}

fn run(arguments: Arguments) -> std::io::Result<ExitCode> {
    match &arguments.task {
        Task::Help => print(arguments::HELP),
        Task::Version => print(nerve_api::metadata::VERSION),
        Task::ApiInfo => {
            let mut out = nerve_protocol::Encoder::new();
            nerve_editor::channel::encode(&mut out, &nerve_api::metadata::describe().into());
            print(out.as_bytes())
        }
        Task::Remote(request, words) => remote::run(&arguments, *request, words),
        Task::Attach(address) => frontend::attach(address.as_deref().or(arguments.server.as_deref())),
        Task::Ssh(host) => frontend::over_ssh(host, &arguments.for_core),
        Task::Edit if arguments.is_embedded || arguments.is_headless => core::run(arguments),
        Task::Edit => frontend::with_own_core(arguments),
    }
}

fn main() -> ExitCode {
    let outcome = Arguments::parse(std::env::args_os().skip(1)).map_err(std::io::Error::other).and_then(run);
    outcome.unwrap_or_else(|error| {
        eprintln!("nerve: {error}");
        ExitCode::FAILURE
    })
}
