//! The main job in a terminal, against a tower-lsp server for which every word is a symbol and `teh` is a mistake.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Mutex;

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, LanguageServer, LspService, Server};

use crate::harness::{Project, Terminal};

struct Words {
    client: Client,
    texts: Mutex<HashMap<Url, String>>,
}

/// Each word of `text` with its range in UTF-16.
fn words(text: &str) -> impl Iterator<Item = (&str, Range)> {
    text.lines().zip(0..).flat_map(|(line, number)| {
        line.split(' ').scan(0, move |start, word| {
            let end = *start + word.encode_utf16().count() as u32;
            Some((
                word,
                Range::new(Position::new(number, std::mem::replace(start, end + 1)), Position::new(number, end)),
            ))
        })
    })
}

impl Words {
    async fn update(&self, uri: Url, text: String) {
        let mistakes = words(&text).filter(|(word, _)| *word == "teh");
        let found = mistakes.map(|(_, range)| Diagnostic::new_simple(range, "unknown word".into())).collect();
        self.texts.lock().unwrap().insert(uri.clone(), text);
        self.client.publish_diagnostics(uri, found, None).await;
    }

    fn uses(
        &self,
        TextDocumentPositionParams { text_document, position }: TextDocumentPositionParams,
    ) -> Vec<Location> {
        let texts = self.texts.lock().unwrap();
        let (name, _) =
            words(&texts[&text_document.uri]).find(|(_, range)| (range.start..range.end).contains(&position)).unwrap();
        let all = texts
            .iter()
            .flat_map(|(uri, text)| words(text).map(move |(word, range)| (word, Location::new(uri.clone(), range))));
        all.filter(|(word, _)| *word == name).map(|(_, location)| location).collect()
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Words {
    async fn initialize(&self, _: InitializeParams) -> Result<InitializeResult> {
        let capabilities = ServerCapabilities {
            text_document_sync: Some(TextDocumentSyncKind::FULL.into()),
            code_action_provider: Some(true.into()),
            references_provider: Some(OneOf::Left(true)),
            rename_provider: Some(OneOf::Left(true)),
            ..Default::default()
        };
        Ok(InitializeResult { capabilities, ..Default::default() })
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.update(params.text_document.uri, params.text_document.text).await;
    }

    async fn did_change(&self, mut params: DidChangeTextDocumentParams) {
        self.update(params.text_document.uri, params.content_changes.remove(0).text).await;
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let fix = |diagnostic: &Diagnostic| {
            let edit = WorkspaceEdit::new(
                [(params.text_document.uri.clone(), vec![TextEdit::new(diagnostic.range, "the".into())])].into(),
            );
            CodeAction { title: "Mend the spelling".into(), edit: Some(edit), ..Default::default() }.into()
        };
        Ok(Some(params.context.diagnostics.iter().map(fix).collect()))
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        Ok(Some(self.uses(params.text_document_position)))
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let mut changes = HashMap::<_, Vec<_>>::new();
        for Location { uri, range } in self.uses(params.text_document_position) {
            changes.entry(uri).or_default().push(TextEdit::new(range, params.new_name.clone()));
        }
        Ok(Some(WorkspaceEdit::new(changes)))
    }
}

/// Serves one client on a local port. The server knows `unopened` from the disk.
fn serve(unopened: PathBuf) -> u16 {
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    std::thread::spawn(move || {
        let stream = listener.accept().unwrap().0;
        stream.set_nonblocking(true).unwrap();
        let texts =
            Mutex::new([(Url::from_file_path(&unopened).unwrap(), std::fs::read_to_string(&unopened).unwrap())].into());
        tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(async {
            let (input, output) = tokio::net::TcpStream::from_std(stream).unwrap().into_split();
            let (service, socket) = LspService::new(|client| Words { client, texts });
            Server::new(input, output, socket).serve(service).await;
        });
    });
    port
}

#[test]
fn a_mistake_is_read_and_fixed_and_a_word_is_renamed_across_files() {
    let project = Project::new(&[("a.txt", "🎈 teh cat\nend\n"), ("b.txt", "a cat\n")]);
    let port = serve(project.root.join("b.txt"));
    project.configure(
        "init.lua",
        &format!(
            "vim.lsp.config('words', {{ cmd = vim.lsp.rpc.connect('127.0.0.1', {port}), filetypes = {{ 'text' }} }})
         vim.lsp.enable('words')"
        ),
    );
    let mut terminal = Terminal::start(&project, &["a.txt"]);
    terminal.wait_for("└──── unknown word");
    terminal.send("]dgra");
    terminal.wait_for("1: Mend the spelling");
    terminal.wait_for("+🎈 the cat");
    terminal.send("1\r");
    terminal.wait_until("the diagnostic goes", |terminal| !terminal.screen().contents().contains("unknown word"));
    terminal.send("$grr");
    terminal.wait_for("b.txt|1 col 3");
    terminal.send(":cclose\rgrn");
    terminal.wait_for("New Name: cat");
    terminal.send("\x15dog\r");
    terminal.wait_for("Renamed 2 places in 2 files");
    terminal.send(":wqa\r");
    assert!(terminal.wait_for_exit().success());
    assert_eq!([project.read("a.txt"), project.read("b.txt")], ["🎈 the dog\nend\n", "a dog\n"]);
}
