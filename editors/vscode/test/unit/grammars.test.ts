import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { createOnigScanner, createOnigString, loadWASM } from 'vscode-oniguruma';
import { INITIAL, parseRawGrammar, Registry } from 'vscode-textmate';
import { contributes } from '../../package.json';

const engine = new Uint8Array(readFileSync('node_modules/vscode-oniguruma/release/onig.wasm'));
const registry = new Registry({
  onigLib: loadWASM(engine.buffer).then(() => ({ createOnigScanner, createOnigString })),
  loadGrammar(scope) {
    const file = contributes.grammars.find((each) => each.scopeName === scope)!.path;
    return Promise.resolve(parseRawGrammar(readFileSync(file, 'utf8'), file));
  },
});

/** The text with each coloured token as `‹kind text›`, the kind being its scope's first two parts. */
async function coloured(language: string, text: string): Promise<string> {
  const grammar = await registry.loadGrammar(contributes.grammars.find((each) => each.language === language)!.scopeName);
  let state = INITIAL;
  const lines = text.split('\n').map((line) => {
    const { tokens, ruleStack } = grammar!.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.map(({ startIndex, endIndex, scopes }) => {
      const [piece, scope] = [line.slice(startIndex, endIndex), scopes.at(-1)!];
      return /^(source|meta|keyword\.operator)/.test(scope) ? piece : `‹${scope.split('.', 2).join('.')} ${piece}›`;
    });
  });
  return lines.map((pieces) => pieces.join('')).join('\n');
}

const CASES: [language: string, name: string, expected: string][] = [
  ['ampl', 'declarations', '‹storage.type set› ‹entity.name DAY› ‹storage.modifier ordered›; ‹storage.type s.t.› ‹entity.name Cap›: x;'],
  ['ampl', 'a range is two numbers', '{t ‹keyword.other in› ‹constant.numeric 1›..‹constant.numeric 2.5e3›}'],
  ['ampl', 'digits in names', 'x1 + 2nd + größe2'],
  ['ampl', 'soft keywords as names', 'c: ‹keyword.other sum› {S} prod[i] + log + ‹support.function log›(load);'],
  ['ampl', 'comments', '‹comment.block /*›‹comment.block  set›\n‹comment.block */› x ‹comment.line # it\'s›'],
  ['ampl', 'an open string ends with its line', '‹string.quoted "›‹string.quoted a # b›\n‹storage.type var› ‹variable.other x›;'],
  [
    'ampl',
    'a data section lasts until a command',
    '‹keyword.control data›;\n‹comment.line # Sets.›\n‹storage.type set› ‹entity.name S› := in 1st;\n‹keyword.other display› a ‹keyword.other in› S;',
  ],
  ['ampl', 'text after the end', '‹keyword.control end›;\n‹comment.block set S;›'],
  ['ampl-dat', 'members are not keywords or numbers', '‹storage.type set› ‹entity.name S› := if a-1 2x ‹constant.numeric -2›;'],
  [
    'ampl-dat',
    'a table',
    '‹storage.type param› ‹variable.other p› ‹storage.modifier default› ‹constant.numeric 0› ‹storage.modifier (tr)›: a :=\n b ‹constant.language .›;',
  ],
  ['ampl-dat', 'several parameters', '‹storage.type param›: low high := a ‹constant.numeric .5› ‹constant.numeric Infinity›;'],
  ['ampl-dat', 'commands', '‹keyword.other let› n := ‹support.function card›(S);'],
  ['ampl-run', 'file names', '‹keyword.control model› ‹string.unquoted ../in/2.mod›;\n‹keyword.control data› ‹string.unquoted set.dat›'],
  ['ampl-run', 'options and suffixes', '‹keyword.other option› ‹support.variable solver› highs; ‹keyword.other display› x[i]‹variable.other .rc›;'],
];

for (const [language, name, expected] of CASES) {
  test(`${language}: ${name}`, async () => {
    assert.equal(await coloured(language, expected.replace(/‹\S+ |›/g, '')), expected);
  });
}
