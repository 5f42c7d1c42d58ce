// Starts the language server, and offers the goal panel.

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

import { GoalPanel } from "./panel";

let client: LanguageClient | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const command = vscode.workspace.getConfiguration("palisade").get<string>("path", "palisade");
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "palisade" }));
  client = new LanguageClient("palisade", "Palisade", { command, args: ["lsp"] }, { documentSelector });
  const panel = new GoalPanel(client);
  context.subscriptions.push(panel, vscode.commands.registerCommand("palisade.showGoal", () => panel.show()));
  await client.start();
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}
