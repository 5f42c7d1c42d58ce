//! `palisade lsp`: the Language Server Protocol, on standard input and output.
//!
//! One thread reads the `transport`. The main one keeps the `server`'s state, and never waits for a
//! proof. Each version of a `document` gets an `analysis` on a `worker`, which checks the theorems
//! that are not in its `memory`. A `question` is answered as soon as the analysis has told enough.

mod analysis;
mod document;
mod fix;
mod memory;
mod navigation;
mod outcome;
mod outline;
mod question;
mod server;
mod text;
mod transport;
mod uri;
mod worker;
mod workspace;

use std::process::ExitCode;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Instant;
use std::{io, thread};

use serde_json::{Value, json};

use self::server::Server;
use self::transport::{Code, Message, Refusal, Request};
use self::worker::{News, Workers};

enum Event {
    Client(Message),
    Worker { uri: String, id: u64, news: News },
    EndOfInput,
}

/// Where the server is in the protocol's life cycle.
enum Phase {
    New,
    /// With the capabilities of the client.
    Serving(Value),
    ShutDown,
}

/// Serves one editor. Succeeds if it asks for a shutdown before it leaves.
pub(crate) fn run() -> ExitCode {
    let (sender, events) = mpsc::channel();
    let (mut server, mut phase) = (Server::new(Workers::new(sender.clone())), Phase::New);
    thread::spawn(move || listen(&sender));
    loop {
        match next(&events, &mut server) {
            Event::EndOfInput => break,
            Event::Client(Message::Notification { method, .. }) if method == "exit" => break,
            Event::Client(Message::Notification { method, params }) => match &phase {
                Phase::Serving(capabilities) if method == "initialized" => watch(capabilities),
                Phase::Serving(_) => server.notice(&method, &params).unwrap_or_else(|why| {
                    transport::log(&format!("ignored a malformed `{method}`: {why}"));
                }),
                Phase::New | Phase::ShutDown => {}
            },
            Event::Client(Message::Request(request)) => phase.ask(request, &mut server),
            Event::Client(Message::Malformed { id, refusal }) => {
                transport::respond(id, Err(refusal))
            }
            Event::Client(Message::Response) => {}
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
            (Phase::New, "initialize") => {
                *self = Phase::Serving(request.params["capabilities"].clone());
                Ok(introduction())
            }
            (Phase::New, _) => refuse(Code::ServerNotInitialized, "`initialize` must come first"),
            (Phase::ShutDown, _) => refuse(Code::InvalidRequest, "the server has shut down"),
            (_, "initialize") => refuse(Code::InvalidRequest, "`initialize` may come only once"),
            (_, "shutdown") => {
                server.shut_down();
                *self = Phase::ShutDown;
                Ok(Value::Null)
            }
            _ => return server.ask(request),
        };
        transport::respond(request.id, outcome);
    }
}

fn introduction() -> Value {
    json!({
        "serverInfo": {"name": "palisade", "version": env!("CARGO_PKG_VERSION")},
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": {"openClose": true, "change": 2},
            "hoverProvider": true,
            "definitionProvider": true,
            "completionProvider": {},
            "codeActionProvider": {"codeActionKinds": ["quickfix"]},
        },
    })
}

/// Asks to be told when scripts change on disk, if a client with these `capabilities` can tell.
fn watch(capabilities: &Value) {
    if capabilities["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] == true {
        let registration = json!({
            "id": "scripts",
            "method": "workspace/didChangeWatchedFiles",
            "registerOptions": {"watchers": [{"globPattern": "**/*.pal"}]},
        });
        let params = json!({"registrations": [registration]});
        transport::send(json!({"id": 0, "method": "client/registerCapability", "params": params}));
    }
}
