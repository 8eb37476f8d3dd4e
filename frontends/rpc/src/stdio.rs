//! The channel on standard input and output.

use nerve_editor::{
    Editor,
    channel::{self, Channel, Writer},
};
use std::{fs::File, io, os::fd::AsFd};

/// Serves RPC on the standard streams, and ends the editor when they close.
///
/// The streams move to other descriptors, so that nothing that a script or a child prints can break the protocol.
pub fn serve(editor: &mut Editor) -> io::Result<()> {
    let (input, output) = (io::stdin().as_fd().try_clone_to_owned()?, io::stdout().as_fd().try_clone_to_owned()?);
    rustix::stdio::dup2_stdin(File::open("/dev/null")?)?;
    rustix::stdio::dup2_stdout(io::stderr())?;
    let mut stdio = Channel::new("stdio", Some(Writer::new(output)));
    stdio.on_close = Some(Box::new(|editor| {
        if !crate::detach::outlive_frontend(editor) {
            editor.exit(1);
        }
    }));
    let id = channel::open(editor, stdio);
    channel::serve(editor, id, File::from(input));
    Ok(())
}
