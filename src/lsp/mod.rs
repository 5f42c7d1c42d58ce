//! `palisade lsp`: the Language Server Protocol, on standard input and output.
//!
//! One thread reads the `transport`. Another keeps the `server`'s state, and never waits for a proof.
//!
//! A `request` about names is answered at once from the `index` of its `document`. Each version of a
//! document also gets an `analysis` on a `worker`, which checks the theorems that are not in its
//! `memory`. A `question` about goals or fixes waits until that, or an `errand`, has told enough.

mod analysis;
mod client;
mod completion;
mod document;
mod errand;
mod hover;
mod index;
mod memory;
mod navigation;
mod outcome;
mod progress;
mod question;
mod request;
mod server;
mod structure;
mod text;
mod transport;
mod uri;
mod worker;
mod workspace;

use std::process::ExitCode;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Instant;
use std::{io, thread};

use lsp_types::notification::{DidChangeWatchedFiles, Exit, Initialized, Notification};
use lsp_types::request::{Initialize, RegisterCapability, Request as _, Shutdown};
use lsp_types::{
    CodeActionKind, CodeActionOptions, CompletionOptions, DidChangeWatchedFilesRegistrationOptions,
    ExecuteCommandOptions, FileSystemWatcher, InitializeResult, OneOf, PositionEncodingKind,
    Registration, RegistrationParams, RenameOptions, SemanticTokensFullOptions,
    SemanticTokensOptions, ServerCapabilities, ServerInfo, TextDocumentSyncKind,
    TextDocumentSyncOptions,
};
use serde_json::{Value, json};

use self::client::Client;
use self::server::Server;
use self::transport::{Code, Message, Refusal, Request};
use self::worker::{News, Workers};
use crate::batch::STACK_BYTES;

enum Event {
    Client(Message),
    Worker { uri: String, id: u64, news: News },
    EndOfInput,
}

/// Where the server is in the protocol's life cycle.
enum Phase {
    New,
    Serving,
    ShutDown,
}

/// Serves one editor. Succeeds if it asks for a shutdown before it leaves.
pub(crate) fn run() -> ExitCode {
    // The index resolves scripts, which takes a deep stack.
    let thread = STACK_BYTES
        .into_iter()
        .find_map(|bytes| thread::Builder::new().stack_size(bytes).spawn(serve).ok());
    thread.and_then(|thread| thread.join().ok()).unwrap_or(ExitCode::FAILURE)
}

fn serve() -> ExitCode {
    let (sender, events) = mpsc::channel();
    let (mut server, mut phase) = (Server::new(Workers::new(sender.clone())), Phase::New);
    thread::spawn(move || listen(&sender));
    loop {
        match next(&events, &mut server) {
            Event::EndOfInput => break,
            Event::Client(Message::Notification { method, .. }) if method == Exit::METHOD => break,
            Event::Client(Message::Notification { method, params }) => match &phase {
                Phase::Serving if method == Initialized::METHOD && server.client.watches_files => {
                    watch()
                }
                Phase::Serving => server.notice(&method, &params).unwrap_or_else(|why| {
                    transport::log(&format!("ignored a malformed `{method}`: {why}"));
                }),
                Phase::New | Phase::ShutDown => {}
            },
            Event::Client(Message::Request(request)) => phase.ask(request, &mut server),
            Event::Client(Message::Malformed { id, refusal }) => {
                transport::respond(id, Err(refusal))
            }
            Event::Client(Message::Response { id, is_success }) => server.receive(&id, is_success),
            Event::Worker { uri, id, news } => server.hear(&uri, id, news),
        }
    }
    if matches!(phase, Phase::ShutDown) { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn listen(events: &Sender<Event>) {
    let mut input = io::stdin().lock();
    while let Ok(Some(message)) =
        transport::read(&mut input).inspect_err(|why| eprintln!("error: {why}"))
    {
        _ = events.send(Event::Client(message));
    }
    _ = events.send(Event::EndOfInput);
}

/// The next event. Work starts only when none is waiting, so a burst of edits is checked once.
fn next(events: &Receiver<Event>, server: &mut Server) -> Event {
    loop {
        let event = events.try_recv().ok().or_else(|| match server.catch_up() {
            Some(due) => events.recv_timeout(due.saturating_duration_since(Instant::now())).ok(),
            None => Some(events.recv().unwrap_or(Event::EndOfInput)),
        });
        if let Some(event) = event {
            return event;
        }
    }
}

impl Phase {
    fn ask(&mut self, request: Request, server: &mut Server) {
        let refuse = |code, why: &str| Err(Refusal(code, why.to_owned()));
        let outcome = match (&self, request.method.as_str()) {
            (Phase::New, Initialize::METHOD) => {
                *self = Phase::Serving;
                server.client = Client::new(&request.params);
                Ok(json!(introduction(&server.client)))
            }
            (Phase::New, _) => refuse(Code::ServerNotInitialized, "`initialize` must come first"),
            (Phase::ShutDown, _) => refuse(Code::InvalidRequest, "the server has shut down"),
            (_, Initialize::METHOD) => {
                refuse(Code::InvalidRequest, "`initialize` may come only once")
            }
            (_, Shutdown::METHOD) => {
                server.shut_down();
                *self = Phase::ShutDown;
                Ok(Value::Null)
            }
            _ => return server.ask(request),
        };
        transport::respond(request.id, outcome);
    }
}

/// What the server can do, said in a way that `client` understands.
fn introduction(client: &Client) -> InitializeResult {
    let changes = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        ..Default::default()
    };
    let fixes = CodeActionOptions {
        code_action_kinds: Some(vec![CodeActionKind::QUICKFIX]),
        ..Default::default()
    };
    let renames = RenameOptions {
        prepare_provider: Some(true),
        work_done_progress_options: Default::default(),
    };
    let tokens = SemanticTokensOptions {
        legend: structure::legend(),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    let capabilities = ServerCapabilities {
        position_encoding: Some(PositionEncodingKind::UTF16),
        text_document_sync: Some(changes.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        completion_provider: Some(CompletionOptions::default()),
        rename_provider: Some(if client.prepares_renames {
            OneOf::Right(renames)
        } else {
            OneOf::Left(true)
        }),
        code_action_provider: Some(if client.takes_action_literals {
            fixes.into()
        } else {
            true.into()
        }),
        execute_command_provider: (!client.takes_action_literals).then(|| ExecuteCommandOptions {
            commands: vec![question::APPLY.to_owned()],
            ..Default::default()
        }),
        semantic_tokens_provider: Some(tokens.into()),
        ..Default::default()
    };
    let server_info = Some(ServerInfo {
        name: "palisade".to_owned(),
        version: Some(env!("CARGO_PKG_VERSION").to_owned()),
    });
    InitializeResult { capabilities, server_info }
}

/// Asks to be told when scripts or C files change on disk.
fn watch() {
    let watcher =
        |pattern: &str| FileSystemWatcher { glob_pattern: pattern.to_owned().into(), kind: None };
    let options = DidChangeWatchedFilesRegistrationOptions {
        watchers: ["**/*.pal", "**/*.{c,h}"].map(watcher).into(),
    };
    let method = DidChangeWatchedFiles::METHOD.to_owned();
    let registrations = vec![Registration {
        id: "scripts".to_owned(),
        method,
        register_options: Some(json!(options)),
    }];
    transport::ask::<RegisterCapability>("watch", RegistrationParams { registrations });
}
