//! An editor, with a folder of its own.

use std::collections::HashMap;
use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

/// Two theorems about different functions, and one that uses the first.
pub(crate) const CELLS: &str = "logic gps;
pred Cell(x: Loc, v: Int) = x |-> v;
fn set(x) { store(x, 1, na) }
fn get(x) { load(x, na) }
theorem sets(x: Loc): { Cell(x, 0) } set(x) { Cell(x, 1) } by { auto }
theorem gets(x: Loc): { x |-> 5 } get(x) { result == 5 } by { step; auto }
fn wrap(x) { set(x); 7 }
theorem wraps(x: Loc): { Cell(x, 0) } wrap(x) { Cell(x, 1) } by { auto using sets }
";

pub(crate) struct Client {
    child: Child,
    output: BufReader<ChildStdout>,
    folder: TempDir,
    /// The version and the text of each open file.
    open: HashMap<String, (i64, String)>,
    /// Messages that came while another was awaited.
    unread: Vec<Value>,
    requests: i64,
}

/// How the check of one version ended.
#[derive(Debug)]
pub(crate) struct Report {
    pub(crate) diagnostics: Vec<Value>,
    /// The theorems that were checked anew, with commas between them.
    pub(crate) checked: String,
}

/// Where the first `part` of `text` starts.
pub(crate) fn place(text: &str, part: &str) -> Value {
    end_of(&text[..text.find(part).unwrap_or_else(|| panic!("no `{part}` in\n{text}"))])
}

fn end_of(text: &str) -> Value {
    let last = text.rsplit('\n').next().unwrap();
    json!({"line": text.matches('\n').count(), "character": last.encode_utf16().count()})
}

/// `text` after the protocol's `edits`, which come in the order of their places.
pub(crate) fn edited(text: &str, edits: &Value) -> String {
    let offset = |position: &Value| {
        let ends = text.char_indices().map(|(at, _)| at).chain([text.len()]);
        ends.into_iter().find(|at| end_of(&text[..*at]) == *position).unwrap()
    };
    let mut result = text.to_owned();
    for edit in edits.as_array().unwrap().iter().rev() {
        let [start, end] = ["start", "end"].map(|end| offset(&edit["range"][end]));
        result.replace_range(start..end, edit["newText"].as_str().unwrap());
    }
    result
}

impl Client {
    /// A client that has said nothing yet.
    pub(crate) fn silent() -> Client {
        let folder = TempDir::with_prefix("é x").unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_palisade"));
        command.arg("lsp").env("XDG_CACHE_HOME", folder.path());
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(child.stdout.take().unwrap());
        Client { child, output, folder, open: HashMap::new(), unread: Vec::new(), requests: 0 }
    }

    /// A client that shows all that the server can send, except progress.
    pub(crate) fn new() -> Client {
        Client::able(json!({"textDocument": {
            "hover": {"contentFormat": ["markdown", "plaintext"]},
            "publishDiagnostics": {"relatedInformation": true},
            "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}},
            "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
        }}))
    }

    pub(crate) fn able(capabilities: Value) -> Client {
        let mut client = Client::silent();
        client.request("initialize", json!({"capabilities": capabilities}));
        client.notify("initialized", json!({}));
        client
    }

    /// A client with `text` open as `a.pal`, and how its check ended.
    pub(crate) fn with(text: &str) -> (Client, Report) {
        let mut client = Client::new();
        client.open("a.pal", text);
        let report = client.report("a.pal");
        (client, report)
    }

    pub(crate) fn uri(&self, name: &str) -> String {
        let path = self.folder.path().canonicalize().unwrap().join(name);
        format!("file://{}", path.display()).replace(' ', "%20").replace('é', "%C3%A9")
    }

    pub(crate) fn save(&self, name: &str, text: &str) {
        fs::write(self.folder.path().join(name), text).unwrap();
    }

    pub(crate) fn read(&self, uri: &Value) -> String {
        let name = uri.as_str().unwrap().strip_prefix(&self.uri("")).unwrap();
        fs::read_to_string(self.folder.path().join(name)).unwrap()
    }

    pub(crate) fn write(&mut self, bytes: &str) {
        self.child.stdin.as_ref().unwrap().write_all(bytes.as_bytes()).unwrap();
    }

    pub(crate) fn send(&mut self, body: &str) {
        self.write(&format!("Content-Length: {}\r\n\r\n{body}", body.len()));
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// Sends a request, and gives its id.
    pub(crate) fn start(&mut self, method: &str, params: Value) -> Value {
        self.requests += 1;
        let id = self.requests;
        self.send(
            &json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}).to_string(),
        );
        id.into()
    }

    pub(crate) fn response(&mut self, id: &Value) -> Value {
        self.receive(|message| message.get("id") == Some(id) && message.get("method").is_none())
    }

    pub(crate) fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.start(method, params);
        self.response(&id)
    }

    /// The first unread message that is `wanted`.
    pub(crate) fn receive(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(position) = self.unread.iter().position(&wanted) {
                return self.unread.remove(position);
            }
            let mut header = String::new();
            (0..2).for_each(|_| _ = self.output.read_line(&mut header).unwrap());
            let length =
                header.strip_prefix("Content-Length: ").and_then(|it| it.strip_suffix("\r\n\r\n"));
            let mut body = vec![0; length.expect("a header").parse().unwrap()];
            self.output.read_exact(&mut body).unwrap();
            let message: Value = serde_json::from_slice(&body).unwrap();
            assert_eq!(message["jsonrpc"], "2.0");
            assert_ne!(message["method"], "window/showMessage", "{message}");
            self.unread.push(message);
        }
    }

    pub(crate) fn open(&mut self, name: &str, text: &str) {
        self.open.insert(name.to_owned(), (1, text.to_owned()));
        let document =
            json!({"uri": self.uri(name), "languageId": "palisade", "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub(crate) fn close(&mut self, name: &str) {
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": self.uri(name)}}));
    }

    pub(crate) fn text(&self, name: &str) -> &str {
        &self.open[name].1
    }

    /// Sends `changes` as the next version.
    pub(crate) fn change(&mut self, name: &str, changes: Value) {
        self.open.get_mut(name).unwrap().0 += 1;
        let document = json!({"uri": self.uri(name), "version": self.open[name].0});
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": changes}),
        );
    }

    /// Replaces the first `old` by `new`.
    pub(crate) fn replace(&mut self, name: &str, old: &str, new: &str) {
        let text = &mut self.open.get_mut(name).unwrap().1;
        let start = place(text, old);
        let end = end_of(&text[..text.find(old).unwrap() + old.len()]);
        *text = text.replacen(old, new, 1);
        self.change(name, json!([{"range": {"start": start, "end": end}, "text": new}]));
    }

    /// Edits `a.pal`, and waits for its check.
    pub(crate) fn edit(&mut self, old: &str, new: &str) -> Report {
        self.replace("a.pal", old, new);
        self.report("a.pal")
    }

    /// Waits for the end of a check of the latest version.
    pub(crate) fn report(&mut self, name: &str) -> Report {
        let (uri, version) = (self.uri(name), self.open[name].0);
        let start = format!("{uri}, version {version}: checked [");
        let log = self.receive(|it| {
            it["params"]["message"].as_str().is_some_and(|it| it.starts_with(&start))
        });
        let checked = log["params"]["message"].as_str().unwrap()[start.len()..].split(']').next();
        let last = self.unread.extract_if(.., |it| it["params"]["uri"] == uri).last().unwrap();
        assert_eq!(last["params"]["version"], version);
        let diagnostics = last["params"]["diagnostics"].as_array().unwrap().clone();
        Report { diagnostics, checked: checked.unwrap().to_owned() }
    }

    /// The parameters of a request about the first `part` of `a.pal`.
    pub(crate) fn at(&self, part: &str) -> Value {
        json!({"textDocument": {"uri": self.uri("a.pal")}, "position": place(self.text("a.pal"), part)})
    }

    pub(crate) fn ask(&mut self, question: &str, part: &str) -> Value {
        let response = self.request(&format!("textDocument/{question}"), self.at(part));
        response.get("result").unwrap_or_else(|| panic!("{response}")).clone()
    }

    /// The exit status, with the input left open.
    pub(crate) fn status(mut self) -> Option<i32> {
        let _input = self.child.stdin.take();
        self.child.wait().unwrap().code()
    }

    pub(crate) fn hang_up(&mut self) {
        self.child.stdin = None;
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.hang_up();
        _ = self.child.wait();
    }
}

impl Report {
    /// Checks that there is one diagnostic for each of `parts`, which its message has.
    #[track_caller]
    pub(crate) fn says(&self, parts: &[&str]) -> &Report {
        let has = |(it, part): (&Value, &&str)| it["message"].as_str().unwrap().contains(part);
        let is_as_many = self.diagnostics.len() == parts.len();
        assert!(is_as_many && self.diagnostics.iter().zip(parts).all(has), "{self:#?}");
        self
    }

    /// Where the first diagnostic starts.
    pub(crate) fn start(&self) -> Value {
        self.diagnostics[0]["range"]["start"].clone()
    }
}
