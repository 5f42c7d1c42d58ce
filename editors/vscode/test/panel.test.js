// The panel against a stand-in for VS Code, whose answers from the server come when the test says.

const assert = require("node:assert");
const { test } = require("node:test");
const { buildSync } = require("esbuild");

function panelIn(vscode, client) {
  const options = { entryPoints: ["src/panel.ts"], bundle: true, format: "cjs", external: ["vscode"], write: false };
  const module = {};
  new Function("module", "require", buildSync(options).outputFiles[0].text)(module, () => vscode);
  return new module.exports.GoalPanel(client);
}

test("the panel follows the cursor, drops a late answer, and shows text as text", async () => {
  const editor = { document: { languageId: "palisade" }, selection: { active: 1 } };
  const view = { webview: {}, onDidDispose() {}, reveal() {} };
  const answers = new Map();
  let moved;
  const vscode = {
    ViewColumn: {},
    CancellationTokenSource: class {
      token = {};
      cancel() { this.token.isCancellationRequested = true; }
    },
    languages: { onDidChangeDiagnostics() {} },
    window: {
      activeTextEditor: editor,
      createWebviewPanel: () => view,
      onDidChangeActiveTextEditor() {},
      onDidChangeTextEditorSelection: (listener) => (moved = listener),
    },
  };
  const panel = panelIn(vscode, {
    code2ProtocolConverter: { asTextDocumentPositionParams: (_, position) => position },
    sendRequest: (_, position) => new Promise((answer) => answers.set(position, answer)),
  });

  const first = panel.show();
  editor.selection.active = 2;
  const second = moved();
  answers.get(2)({ theorem: "second", status: "proved", before: "a <b> c", after: null });
  answers.get(1)({ theorem: "first", status: "proved", before: "", after: null });
  await Promise.all([first, second]);
  assert.match(view.webview.html, /second.*a &#60;b&#62; c/);
  assert.doesNotMatch(view.webview.html, /first|After/);
});
