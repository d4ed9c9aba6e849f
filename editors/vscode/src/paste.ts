import * as vscode from 'vscode';
import type { Server } from './server';

/** Replaces the selection with the clipboard's spreadsheet cells, written as a data statement. */
export async function pasteAsData(server: Server, editor: vscode.TextEditor): Promise<void> {
  const text = await vscode.env.clipboard.readText();
  if (!text.trim()) throw new Error('The clipboard is empty. Copy some cells with their headings first.');
  const answer = await server.ask('ampl/pasteAsData', editor.document.uri, { text });
  if ('error' in answer) throw new Error(answer.error);
  await editor.insertSnippet(new vscode.SnippetString().appendText(answer.text));
}
