const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const server = { command: workspace.getConfiguration("palisade").get("path"), args: ["lsp"] };
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "palisade" }));
  client = new LanguageClient("palisade", "Palisade", server, { documentSelector });
  return client.start();
};

exports.deactivate = () => client?.stop();
