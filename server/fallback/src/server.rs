//! The protocol side of the built-in server.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, LanguageServer};

use crate::document::Document;
use crate::errors;
use crate::scopes::Name;

/// Errors are looked for once changes have paused for this long.
const PAUSE: Duration = Duration::from_millis(50);

type Documents = Arc<Mutex<HashMap<Url, Arc<Document>>>>;

pub struct Fallback {
    client: Client,
    documents: Documents,
}

fn lock(documents: &Documents) -> MutexGuard<'_, HashMap<Url, Arc<Document>>> {
    documents.lock().unwrap_or_else(PoisonError::into_inner)
}

fn kinds(name: &Name) -> (SymbolKind, CompletionItemKind) {
    match name.kind.as_deref() {
        Some("function" | "macro") => (SymbolKind::FUNCTION, CompletionItemKind::FUNCTION),
        Some("method") => (SymbolKind::METHOD, CompletionItemKind::METHOD),
        Some("type") => (SymbolKind::CLASS, CompletionItemKind::CLASS),
        Some("enum") => (SymbolKind::ENUM, CompletionItemKind::ENUM),
        Some("namespace" | "import") => (SymbolKind::MODULE, CompletionItemKind::MODULE),
        Some("constant") => (SymbolKind::CONSTANT, CompletionItemKind::CONSTANT),
        Some(_) => (SymbolKind::VARIABLE, CompletionItemKind::VARIABLE),
        None => (SymbolKind::VARIABLE, CompletionItemKind::TEXT),
    }
}

fn check_renamable(document: &Document, name: &Name) -> Result<()> {
    match document.scopes().is_member(name) {
        true => Err(Error::invalid_params("renaming a member needs a full language server")),
        false => Ok(()),
    }
}

impl Fallback {
    pub fn new(client: Client) -> Self {
        Self { client, documents: Documents::default() }
    }

    fn store(&self, uri: Url, document: Document) {
        let (document, documents, client) = (Arc::new(document), self.documents.clone(), self.client.clone());
        lock(&documents).insert(uri.clone(), document.clone());
        tokio::spawn(async move {
            let is_latest = || lock(&documents).get(&uri).is_some_and(|latest| Arc::ptr_eq(latest, &document));
            tokio::time::sleep(PAUSE).await;
            if is_latest() {
                let checked = document.clone();
                let found = tokio::task::spawn_blocking(move || errors::find(&checked)).await.unwrap_or_default();
                if is_latest() {
                    client.publish_diagnostics(uri, found, None).await;
                }
            }
        });
    }

    /// Runs `work` on a blocking thread, since it may have to parse.
    async fn read<T: Send + 'static>(
        &self,
        uri: &Url,
        work: impl FnOnce(&Document) -> Option<Result<T>> + Send + 'static,
    ) -> Result<Option<T>> {
        let document = lock(&self.documents).get(uri).cloned();
        tokio::task::spawn_blocking(move || work(&*document?)).await.map_err(|_| Error::internal_error())?.transpose()
    }

    async fn at_name<T: Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        work: impl FnOnce(&Document, &Name, Url) -> Option<Result<T>> + Send + 'static,
    ) -> Result<Option<T>> {
        let uri = place.text_document.uri;
        self.read(&uri.clone(), move |document| {
            work(document, document.scopes().name_at(document.byte(place.position))?, uri)
        })
        .await
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Fallback {
    async fn initialize(&self, _: InitializeParams) -> Result<InitializeResult> {
        let capabilities = ServerCapabilities {
            position_encoding: Some(PositionEncodingKind::UTF8),
            text_document_sync: Some(TextDocumentSyncKind::INCREMENTAL.into()),
            completion_provider: Some(CompletionOptions::default()),
            definition_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            document_symbol_provider: Some(OneOf::Left(true)),
            references_provider: Some(OneOf::Left(true)),
            rename_provider: Some(OneOf::Right(RenameOptions {
                prepare_provider: Some(true),
                work_done_progress_options: Default::default(),
            })),
            ..ServerCapabilities::default()
        };
        let server_info = Some(ServerInfo { name: "builtin".into(), version: Some(env!("CARGO_PKG_VERSION").into()) });
        Ok(InitializeResult { capabilities, server_info, ..InitializeResult::default() })
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_open(&self, DidOpenTextDocumentParams { text_document: item }: DidOpenTextDocumentParams) {
        if let Some(grammar) = nerve_syntax::bundled::grammar(&item.language_id) {
            self.store(item.uri, Document::new(grammar, item.text.as_str().into()));
        }
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let known = lock(&self.documents).get(&params.text_document.uri).cloned();
        if let Some(document) = known {
            self.store(params.text_document.uri, document.changed(params.content_changes));
        }
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        lock(&self.documents).remove(&params.text_document.uri);
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.at_name(params.text_document_position_params, |document, name, uri| {
            Some(Ok(Location::new(uri, document.range(&document.scopes().names[name.definition?].bytes)).into()))
        })
        .await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.at_name(params.text_document_position, move |document, name, uri| {
            let uses =
                document.scopes().uses(name).filter(|name| params.context.include_declaration || name.kind.is_none());
            Some(Ok(uses.map(|name| Location::new(uri.clone(), document.range(&name.bytes))).collect()))
        })
        .await
    }

    async fn document_highlight(&self, params: DocumentHighlightParams) -> Result<Option<Vec<DocumentHighlight>>> {
        self.at_name(params.text_document_position_params, |document, name, _| {
            let highlight = |name: &Name| DocumentHighlight {
                range: document.range(&name.bytes),
                kind: Some(if name.kind.is_some() {
                    DocumentHighlightKind::WRITE
                } else {
                    DocumentHighlightKind::READ
                }),
            };
            Some(Ok(document.scopes().uses(name).map(highlight).collect()))
        })
        .await
    }

    async fn prepare_rename(&self, place: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        self.at_name(place, |document, name, _| {
            Some(check_renamable(document, name).map(|()| PrepareRenameResponse::Range(document.range(&name.bytes))))
        })
        .await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        self.at_name(params.text_document_position, move |document, name, uri| {
            let edit = |name: &Name| {
                let key = if name.is_shorthand { format!("{}: ", name.text) } else { String::new() };
                TextEdit::new(document.range(&name.bytes), key + &params.new_name)
            };
            let edits = document.scopes().uses(name).map(edit).collect();
            Some(check_renamable(document, name).map(|()| WorkspaceEdit::new(HashMap::from([(uri, edits)]))))
        })
        .await
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        let uri = params.text_document.uri;
        self.read(&uri.clone(), move |document| {
            #[expect(deprecated, reason = "the struct cannot be built without its field `deprecated`")]
            let symbol = |name: &Name| SymbolInformation {
                name: name.text.clone(),
                kind: kinds(name).0,
                location: Location::new(uri.clone(), document.range(&name.bytes)),
                tags: None,
                deprecated: None,
                container_name: None,
            };
            Some(Ok(DocumentSymbolResponse::Flat(document.scopes().symbols().map(symbol).collect())))
        })
        .await
    }

    async fn completion(
        &self,
        CompletionParams { text_document_position: place, .. }: CompletionParams,
    ) -> Result<Option<CompletionResponse>> {
        self.read(&place.text_document.uri, move |document| {
            let (cursor, mut words) = (document.byte(place.position), BTreeMap::new());
            for name in
                document.scopes().names.iter().filter(|name| !(name.bytes.start..=name.bytes.end).contains(&cursor))
            {
                let definition = name.definition.map_or(name, |index| &document.scopes().names[index]);
                words.entry(name.text.clone()).or_insert(kinds(definition).1);
            }
            let item = |(label, kind)| CompletionItem { label, kind: Some(kind), ..CompletionItem::default() };
            Some(Ok(CompletionResponse::Array(words.into_iter().map(item).collect())))
        })
        .await
    }
}
