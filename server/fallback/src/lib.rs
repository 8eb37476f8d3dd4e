//! The built-in language server. From a file's syntax tree alone it gives syntax errors, symbols, completion of names,
//! and definition, references and rename within the file.

mod document;
mod errors;
mod scopes;
mod server;

use tokio::io::DuplexStream;
use tokio::runtime::Handle;
use tower_lsp::{LspService, Server};

/// Starts a server on `runtime`, and gives the client's end of its stream. It ends when that is dropped.
pub fn start(runtime: &Handle) -> DuplexStream {
    let (client_end, server_end) = tokio::io::duplex(64 << 10);
    runtime.spawn(async {
        let (input, output) = tokio::io::split(server_end);
        let (service, socket) = LspService::new(server::Fallback::new);
        Server::new(input, output, socket).serve(service).await;
    });
    client_end
}
