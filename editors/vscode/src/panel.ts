// A panel beside the editor that shows the goals at the cursor, and follows it.

import * as vscode from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";

import { type Goal, page } from "./page";

export class GoalPanel implements vscode.Disposable {
  private view: vscode.WebviewPanel | undefined;
  /** Cancels the request under way, whose place the cursor has left. */
  private request: vscode.CancellationTokenSource | undefined;
  private readonly listeners: vscode.Disposable[];

  constructor(private readonly client: LanguageClient) {
    const refresh = (): Promise<void> => this.refresh();
    this.listeners = [
      vscode.window.onDidChangeTextEditorSelection(refresh),
      vscode.window.onDidChangeActiveTextEditor(refresh),
      vscode.languages.onDidChangeDiagnostics(refresh),
    ];
  }

  async show(): Promise<void> {
    if (this.view === undefined) {
      const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
      this.view = vscode.window.createWebviewPanel("palisade.goal", "Palisade Goal", place);
      this.view.webview.html = page(null);
      this.view.onDidDispose(() => (this.view = undefined));
    }
    this.view.reveal(undefined, true);
    await this.refresh();
  }

  private async refresh(): Promise<void> {
    const editor = vscode.window.activeTextEditor;
    if (this.view === undefined || editor?.document.languageId !== "palisade") {
      return;
    }
    this.request?.cancel();
    this.request = new vscode.CancellationTokenSource();
    const { token } = this.request;
    const place = this.client.code2ProtocolConverter.asTextDocumentPositionParams(editor.document, editor.selection.active);
    // A request fails if it is cancelled or the server has stopped, and the client reports the latter.
    const goal = await this.client.sendRequest<Goal | null>("palisade/goal", place, token).catch(() => null);
    if (!token.isCancellationRequested && this.view !== undefined) {
      this.view.webview.html = page(goal);
    }
  }

  dispose(): void {
    this.view?.dispose();
    this.listeners.forEach((listener) => listener.dispose());
  }
}
