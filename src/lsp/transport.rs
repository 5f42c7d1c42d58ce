//! JSON-RPC messages, framed by a `Content-Length` header.

use std::io::{self, BufRead, Read, Write};

use lsp_types::notification::{LogMessage, Notification};
use lsp_types::{LogMessageParams, MessageType};
use palisade_syntax::limits;
use serde_json::{Value, json};

/// The longest line of a header.
const HEADER_BYTES: u64 = 1 << 12;

/// The longest message: a whole file, with room for its escapes.
const MESSAGE_BYTES: usize = 2 * limits::FILE_BYTES;

/// What a client sends.
pub(super) enum Message {
    Request(Request),
    Notification {
        method: String,
        params: Value,
    },
    /// An answer to a request of the server's.
    Response {
        id: Value,
        is_success: bool,
    },
    Malformed {
        id: Value,
        refusal: Refusal,
    },
}

pub(super) struct Request {
    pub(super) id: Value,
    pub(super) method: String,
    pub(super) params: Value,
}

/// Why a request has no result.
pub(super) struct Refusal(pub(super) Code, pub(super) String);

/// The protocol's error codes.
#[derive(Clone, Copy)]
pub(super) enum Code {
    ParseError = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    ServerNotInitialized = -32002,
    RequestCancelled = -32800,
    RequestFailed = -32803,
}

impl From<serde_json::Error> for Refusal {
    fn from(error: serde_json::Error) -> Refusal {
        Refusal(Code::InvalidParams, error.to_string())
    }
}

/// The next message, or none at the end. After an error, no later message can be found.
pub(super) fn read(input: &mut impl BufRead) -> io::Result<Option<Message>> {
    let Some(length) = header(input)? else { return Ok(None) };
    let mut body = Vec::new();
    if input.take(length as u64).read_to_end(&mut body)? < length {
        return Err(io::Error::other("the input ends inside a message"));
    }
    Ok(Some(match serde_json::from_slice(&body) {
        Ok(value) => classify(value),
        Err(error) => {
            let refusal = Refusal(Code::ParseError, error.to_string());
            Message::Malformed { id: Value::Null, refusal }
        }
    }))
}

/// Reads a header, and gives the length of its message.
fn header(input: &mut impl BufRead) -> io::Result<Option<usize>> {
    let mut length = None;
    loop {
        let mut line = String::new();
        if input.take(HEADER_BYTES).read_line(&mut line)? == 0 {
            return Ok(None);
        }
        match line.split_once(':') {
            Some((name, value)) if name.eq_ignore_ascii_case("content-length") => {
                length = value.trim().parse().ok().filter(|length| *length <= MESSAGE_BYTES);
            }
            Some(_) => {}
            None if line.trim().is_empty() && length.is_some() => return Ok(length),
            None => {
                return Err(io::Error::other(format!(
                    "a message needs a `Content-Length` header, of at most {MESSAGE_BYTES}"
                )));
            }
        }
    }
}

fn classify(value: Value) -> Message {
    let mut fields = if let Value::Object(fields) = value { fields } else { Default::default() };
    let is_current = fields.get("jsonrpc").is_some_and(|version| version == "2.0");
    let is_answer = fields.contains_key("result") || fields.contains_key("error");
    let params = fields.remove("params").unwrap_or_default();
    let is_id = |id: &Value| id.is_number() || id.is_string();
    match (fields.remove("id"), fields.remove("method")) {
        (Some(id), Some(Value::String(method))) if is_current && is_id(&id) => {
            Message::Request(Request { id, method, params })
        }
        (None, Some(Value::String(method))) if is_current => {
            Message::Notification { method, params }
        }
        (Some(id), None) if is_answer => {
            Message::Response { id, is_success: !fields.contains_key("error") }
        }
        (id, _) => Message::Malformed {
            id: id.filter(is_id).unwrap_or_default(),
            refusal: Refusal(Code::InvalidRequest, "this is not JSON-RPC 2.0".to_owned()),
        },
    }
}

pub(super) fn respond(id: Value, outcome: Result<Value, Refusal>) {
    send(match outcome {
        Ok(result) => json!({"id": id, "result": result}),
        Err(Refusal(code, why)) => {
            json!({"id": id, "error": {"code": code as i32, "message": why}})
        }
    });
}

pub(super) fn notify<N: Notification>(params: N::Params) {
    send(json!({"method": N::METHOD, "params": params}));
}

/// Sends a request of the server's own, under this `id`.
pub(super) fn ask<R: lsp_types::request::Request>(id: &str, params: R::Params) {
    send(json!({"id": id, "method": R::METHOD, "params": params}));
}

/// Adds a line to the editor's log of the server.
pub(super) fn log(message: &str) {
    notify::<LogMessage>(LogMessageParams { typ: MessageType::LOG, message: message.to_owned() });
}

/// A failure to write is ignored: a client that has gone also ends the input, and so the server.
pub(super) fn send(mut message: Value) {
    message["jsonrpc"] = "2.0".into();
    let (body, mut output) = (message.to_string(), io::stdout().lock());
    _ = write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())
        .and_then(|()| output.flush());
}
