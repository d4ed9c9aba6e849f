// A panel that shows one set or parameter and follows the edits.
import { readFileSync } from 'node:fs';
import * as vscode from 'vscode';
import { messageOf } from './processes';
import type { Server } from './server';
import { noticeBody, page, tableBody } from './table-html';

interface Subject {
  uri: vscode.Uri;
  name: string;
}

export class TableView implements vscode.Disposable {
  private shown: { panel: vscode.WebviewPanel; subject: Subject } | undefined;
  private latest = 0;
  private readonly styles: string;
  private readonly subscription: vscode.Disposable;

  constructor(
    context: vscode.ExtensionContext,
    private readonly server: Server,
  ) {
    this.styles = readFileSync(context.asAbsolutePath('media/table.css'), 'utf8');
    this.subscription = server.onDidChange(() => this.refresh());
  }

  async show(editor: vscode.TextEditor): Promise<void> {
    const name = await this.chooseName(editor);
    if (!name) return;
    const panel = this.shown?.panel ?? this.newPanel();
    this.shown = { panel, subject: { uri: editor.document.uri, name } };
    panel.title = `Table: ${name}`;
    panel.reveal(undefined, true);
    await this.refresh();
  }

  dispose(): void {
    this.subscription.dispose();
    this.shown?.panel.dispose();
  }

  private async chooseName({ document, selection }: vscode.TextEditor): Promise<string | undefined> {
    const position = { line: selection.active.line, character: selection.active.character };
    const { names, current } = await this.server.ask('ampl/names', document.uri, { position });
    if (current) return current;
    if (!names.length) throw new Error('No model with sets or parameters is linked to this file.');
    const items = names.map(({ name, kind }) => ({ label: name, description: kind }));
    return (await vscode.window.showQuickPick(items, { placeHolder: 'Which set or parameter?' }))?.label;
  }

  private newPanel(): vscode.WebviewPanel {
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    const options = { enableScripts: false, enableFindWidget: true, localResourceRoots: [] };
    const panel = vscode.window.createWebviewPanel('ampl-lsp.table', 'Table', place, options);
    panel.onDidDispose(() => (this.shown = undefined));
    panel.onDidChangeViewState(() => this.refresh());
    return panel;
  }

  private async refresh(): Promise<void> {
    const turn = ++this.latest;
    if (!this.shown?.panel.visible) return;
    const body = await this.bodyFor(this.shown.subject);
    if (turn === this.latest) this.display(page(body, this.styles));
  }

  private async bodyFor({ uri, name }: Subject): Promise<string> {
    try {
      const values = await this.server.ask('ampl/values', uri, { name });
      return values ? tableBody(values) : noticeBody(`There are no values for '${name}' at present.`);
    } catch (error) {
      return noticeBody(messageOf(error));
    }
  }

  private display(html: string): void {
    if (this.shown) this.shown.panel.webview.html = html;
  }
}
