//! One connection to a server: a reader, a writer and a supervisor, all on tokio's threads.

use std::collections::HashMap;
use std::io;
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use rustix::process::Signal;
use serde_json::{Value, json};
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, BufReader, DuplexStream};
use tokio::net::{TcpStream, UnixStream};
use tokio::process::Child;
use tokio::runtime::Handle;
use tokio::sync::{Notify, OwnedSemaphorePermit, Semaphore, mpsc};
use tokio::time::timeout;

use crate::framing;
use crate::message::{Decode, Envelope, Payload};
use crate::process::{Launch, Process};

/// How many events may wait for the editor. Beyond that the server is not read, so a flood takes no memory.
const MAX_WAITING_EVENTS: usize = 64;
const KEPT_ERROR_OUTPUT: usize = 4 << 10;
/// Bodies above this size are decoded on a blocking thread, so that they hold up no other I/O.
const LARGE_BODY: usize = 64 << 10;
const INTERNAL_ERROR: i64 = -32603;

pub enum Endpoint {
    Process(Launch),
    Tcp(String, u16),
    Socket(PathBuf),
    /// A server in this process.
    Stream(DuplexStream),
}

#[derive(Debug)]
pub enum Event {
    Response {
        id: i64,
        result: Result<Payload, Value>,
    },
    Request {
        id: Value,
        method: String,
        params: Value,
    },
    Notification {
        method: String,
        params: Payload,
    },
    /// Something that is not a message. The connection goes on.
    Malformed(String),
    ErrorOutput(String),
    /// The last event. Every pending request has had an error response before it.
    Exit {
        code: i32,
        signal: i32,
        error_output: String,
    },
}

/// Comes with each event, and is dropped when the event is taken up.
pub type Receipt = Option<OwnedSemaphorePermit>;

struct Shared {
    sink: Box<dyn Fn(Event, Receipt) + Send + Sync>,
    room: Arc<Semaphore>,
    /// `None` once the server is gone.
    pending: Mutex<Option<HashMap<i64, Decode>>>,
    error_output: Mutex<Vec<u8>>,
    closing: AtomicBool,
    stop: Notify,
}

/// Dropping a connection ends its server.
pub struct Connection {
    shared: Arc<Shared>,
    outgoing: mpsc::UnboundedSender<Value>,
    next_id: AtomicI64,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Connection {
    /// Fails when a process cannot be started. A socket that cannot be reached gives [`Event::Exit`].
    pub fn open(
        runtime: &Handle,
        endpoint: Endpoint,
        sink: impl Fn(Event, Receipt) + Send + Sync + 'static,
    ) -> io::Result<Self> {
        let shared = Arc::new(Shared {
            sink: Box::new(sink),
            room: Arc::new(Semaphore::new(MAX_WAITING_EVENTS)),
            pending: Mutex::new(Some(HashMap::new())),
            error_output: Mutex::default(),
            closing: AtomicBool::new(false),
            stop: Notify::new(),
        });
        let (outgoing, queue) = mpsc::unbounded_channel();
        let (_context, task) = (runtime.enter(), shared.clone());
        match endpoint {
            Endpoint::Process(launch) => {
                let (process, child) = Process::spawn(&launch)?;
                runtime.spawn(task.supervise(process, child, queue))
            }
            Endpoint::Tcp(host, port) => runtime.spawn(task.serve(TcpStream::connect((host, port)), queue)),
            Endpoint::Socket(path) => runtime.spawn(task.serve(UnixStream::connect(path), queue)),
            Endpoint::Stream(stream) => runtime.spawn(task.serve(async { Ok(stream) }, queue)),
        };
        Ok(Self { shared, outgoing, next_id: AtomicI64::new(1) })
    }

    /// Sends a request and returns its id, unless the server is gone. Exactly one [`Event::Response`] follows.
    pub fn request(&self, method: &str, params: Option<Value>, form: Decode) -> Option<i64> {
        if self.is_closing() {
            return None;
        }
        let id = self.next_id.fetch_add(1, Ordering::Relaxed);
        lock(&self.shared.pending).as_mut()?.insert(id, form);
        self.send(json!({ "id": id, "method": method }), "params", params);
        Some(id)
    }

    pub fn notify(&self, method: &str, params: Option<Value>) -> bool {
        self.send(json!({ "method": method }), "params", params)
    }

    pub fn respond(&self, id: Value, outcome: Result<Value, Value>) -> bool {
        let name = if outcome.is_ok() { "result" } else { "error" };
        self.send(json!({ "id": id }), name, Some(outcome.unwrap_or_else(|error| error)))
    }

    fn send(&self, mut message: Value, name: &str, content: Option<Value>) -> bool {
        message["jsonrpc"] = "2.0".into();
        if let Some(content) = content {
            message[name] = content;
        }
        !self.is_closing() && self.outgoing.send(message).is_ok()
    }

    pub fn is_closing(&self) -> bool {
        self.shared.closing.load(Ordering::Relaxed)
    }

    /// Ends the server by SIGTERM, and by SIGKILL if that does not do.
    pub fn terminate(&self) {
        self.shared.closing.store(true, Ordering::Relaxed);
        self.shared.stop.notify_one();
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.terminate();
    }
}

type Queue = mpsc::UnboundedReceiver<Value>;

async fn write_messages(mut writer: impl AsyncWrite + Unpin, mut queue: Queue) -> io::Result<()> {
    while let Some(message) = queue.recv().await {
        writer.write_all(&framing::frame(&message.to_string())).await?;
        writer.flush().await?;
    }
    Ok(())
}

impl Shared {
    async fn emit(&self, event: Event) {
        (self.sink)(event, self.room.clone().acquire_owned().await.ok());
    }

    async fn supervise(self: Arc<Self>, process: Process, mut child: Child, queue: Queue) {
        let (Some(input), Some(output), Some(errors)) = (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            return;
        };
        let writer = tokio::spawn(write_messages(input, queue));
        let mut readers = [tokio::spawn(self.clone().read_errors(errors)), {
            let shared = self.clone();
            tokio::spawn(async move {
                shared.read_messages(output).await;
                // A server that closes its output is about to exit, and its own status says more than a signal.
                tokio::time::sleep(Duration::from_millis(200)).await;
                shared.stop.notify_one();
            })
        }];
        let status = tokio::select! {
            status = child.wait() => status,
            () = self.stop.notified() => {
                process.signal(Signal::TERM);
                if timeout(Duration::from_secs(1), child.wait()).await.is_err() {
                    process.signal(Signal::KILL);
                }
                child.wait().await
            }
        };
        process.finish();
        writer.abort();
        // The last words are still in the pipes, which a surviving helper may hold open.
        for (reader, patience) in readers.iter_mut().zip([100, 20]) {
            let _ = timeout(Duration::from_millis(patience), &mut *reader).await;
            reader.abort();
        }
        let (code, signal) = status.map_or((Some(1), None), |status| (status.code(), status.signal()));
        self.finish(code.unwrap_or(0), signal.unwrap_or(0));
    }

    async fn serve<S>(self: Arc<Self>, connect: impl Future<Output = io::Result<S>>, queue: Queue)
    where
        S: AsyncRead + AsyncWrite,
    {
        let talk = async {
            let (reader, writer) = tokio::io::split(connect.await?);
            tokio::select! {
                () = self.read_messages(reader) => Ok(()),
                written = write_messages(writer, queue) => written,
            }
        };
        let outcome = tokio::select! { outcome = talk => outcome, () = self.stop.notified() => Ok(()) };
        if let Err(error) = &outcome {
            self.keep_error_output(error.to_string().as_bytes());
        }
        self.finish(outcome.is_err().into(), 0);
    }

    fn finish(&self, code: i32, signal: i32) {
        self.closing.store(true, Ordering::Relaxed);
        let mut pending: Vec<i64> = lock(&self.pending).take().unwrap_or_default().into_keys().collect();
        pending.sort_unstable();
        for id in pending {
            let error = json!({ "code": INTERNAL_ERROR, "message": "the language server exited", "exited": true });
            (self.sink)(Event::Response { id, result: Err(error) }, None);
        }
        let error_output = String::from_utf8_lossy(&lock(&self.error_output)).into_owned();
        (self.sink)(Event::Exit { code, signal, error_output }, None);
    }

    fn keep_error_output(&self, bytes: &[u8]) {
        let mut kept = lock(&self.error_output);
        kept.extend_from_slice(bytes);
        let excess = kept.len().saturating_sub(KEPT_ERROR_OUTPUT);
        kept.drain(..excess);
    }

    async fn read_errors(self: Arc<Self>, mut errors: impl AsyncRead + Unpin) {
        let mut buffer = vec![0; 16 << 10];
        while let Ok(length @ 1..) = errors.read(&mut buffer).await {
            self.keep_error_output(&buffer[..length]);
            // The log may lose lines of a flood. Messages may not, so they keep half of the room.
            if self.room.available_permits() > MAX_WAITING_EVENTS / 2 {
                self.emit(Event::ErrorOutput(String::from_utf8_lossy(&buffer[..length]).into_owned())).await;
            }
        }
    }

    async fn read_messages(self: &Arc<Self>, reader: impl AsyncRead + Unpin) {
        let mut reader = BufReader::with_capacity(64 << 10, reader);
        loop {
            let event = match framing::read_body(&mut reader).await {
                Ok(Some(body)) if body.len() < LARGE_BODY => self.decode(body),
                Ok(Some(body)) => {
                    let shared = self.clone();
                    tokio::task::spawn_blocking(move || shared.decode(body)).await.unwrap_or_default()
                }
                Ok(None) => return,
                Err(error) => return self.keep_error_output(error.to_string().as_bytes()),
            };
            if let Some(event) = event {
                // From here on nothing else would answer the request, so a response never waits for room.
                match event {
                    Event::Response { .. } => (self.sink)(event, None),
                    _ => self.emit(event).await,
                }
            }
        }
    }

    fn decode(&self, body: Vec<u8>) -> Option<Event> {
        let number = |id: &Value| id.as_i64().or_else(|| id.as_str()?.parse().ok());
        let form = |id: &Value| lock(&self.pending).as_ref()?.get(&number(id)?).copied();
        let Envelope { id, method, content, error } = match Envelope::decode(body, |id| form(id).unwrap_or_default()) {
            Ok(envelope) => envelope,
            Err(error) => return Some(Event::Malformed(error.to_string())),
        };
        Some(match (id, method) {
            (Some(id), Some(method)) => {
                let params = if let Ok(Payload::Value(params)) = content { params } else { Value::Null };
                Event::Request { id, method, params }
            }
            (None, Some(method)) => match content {
                Ok(params) => Event::Notification { method, params },
                Err(error) => Event::Malformed(format!("{method}: {error}")),
            },
            (Some(id), None) => {
                let id = number(&id)?;
                let malformed =
                    |error| json!({ "code": INTERNAL_ERROR, "message": format!("malformed result: {error}") });
                let result = error.map_or_else(|| content.map_err(malformed), Err);
                lock(&self.pending).as_mut()?.remove(&id)?;
                Event::Response { id, result }
            }
            (None, None) => {
                Event::Malformed(error.map_or("neither a method nor an id".into(), |error| error.to_string()))
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn open(endpoint: Endpoint) -> (Connection, mpsc::UnboundedReceiver<Event>) {
        let (sender, events) = mpsc::unbounded_channel();
        (Connection::open(&Handle::current(), endpoint, move |event, _| drop(sender.send(event))).unwrap(), events)
    }

    fn shell(script: &str) -> Endpoint {
        Endpoint::Process(Launch {
            command: ["sh", "-c", script].map(Into::into).into(),
            detached: true,
            ..Launch::default()
        })
    }

    #[tokio::test]
    async fn garbage_does_not_end_the_connection() {
        let (ours, mut theirs) = tokio::io::duplex(1024);
        let (connection, mut events) = open(Endpoint::Stream(ours));
        let id = connection.request("toy/ask", None, Decode::Value).unwrap();
        for body in ["{not json", r#"{"id":99,"result":0}"#, &format!(r#"{{"id":{id},"result":5}}"#)] {
            theirs.write_all(&framing::frame(body)).await.unwrap();
        }
        assert!(matches!(events.recv().await, Some(Event::Malformed(_))));
        assert!(
            matches!(events.recv().await, Some(Event::Response { result: Ok(Payload::Value(five)), .. }) if five == 5)
        );
    }

    #[tokio::test]
    async fn a_death_fails_pending_requests_and_keeps_the_last_words() {
        let (connection, mut events) = open(shell("read line; echo out of cheese >&2; exit 3"));
        connection.request("toy/ask", None, Decode::Value).unwrap();
        assert!(matches!(events.recv().await, Some(Event::ErrorOutput(_))));
        assert!(matches!(events.recv().await, Some(Event::Response { result: Err(_), .. })));
        let Some(Event::Exit { code, error_output, .. }) = events.recv().await else { panic!() };
        assert_eq!((code, error_output.as_str()), (3, "out of cheese\n"));
        assert_eq!(connection.request("toy/ask", None, Decode::Value), None);
    }

    #[tokio::test]
    async fn a_server_that_ignores_sigterm_is_killed() {
        let (connection, mut events) = open(shell("trap '' TERM; echo ready >&2; sleep 600"));
        events.recv().await;
        connection.terminate();
        assert!(matches!(events.recv().await, Some(Event::Exit { signal: 9, .. })));
    }
}
