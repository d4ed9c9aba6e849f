// What ampl-lsp adds to the Language Server Protocol.
import type { Position, TextDocumentIdentifier } from 'vscode-languageclient';

export interface Link {
  title: string;
  why: string;
  files: string[];
  hasModel: boolean;
  isChosen: boolean;
}

export type Kind = 'set' | 'param';
export type State = 'given' | 'default' | 'computed' | 'missing' | 'unknown';

export interface Row {
  keys: string[];
  value: string;
  state: State;
}

export interface Values {
  name: string;
  kind: Kind;
  declaration: string;
  link: string;
  keyTitles: string[];
  /** Of all rows, sent or not; null if they are too many to count. */
  total: number | null;
  rows: Row[];
}

interface InDocument {
  textDocument: TextDocumentIdentifier;
}

export interface Requests {
  'ampl/links': { params: InDocument; result: { links: Link[] } };
  'ampl/chooseLink': { params: InDocument & { index: number | null }; result: { links: Link[] } };
  'ampl/names': {
    params: InDocument & { position?: Position };
    result: { names: { name: string; kind: Kind }[]; current: string | null };
  };
  'ampl/values': { params: InDocument & { name: string }; result: Values | null };
  'ampl/pasteAsData': {
    params: InDocument & { text: string };
    result: { text: string } | { error: string };
  };
}

export const ANALYSED = 'ampl/analysed';
export const SWITCH_SCENARIO = 'ampl-lsp.switchScenario';
