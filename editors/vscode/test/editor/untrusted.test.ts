import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { after, before, test } from 'node:test';
import { shows, Workbench } from './workbench';

let code: Workbench;

before(async () => {
  code = await Workbench.start({
    isTrusted: false,
    files: {
      '.vscode/settings.json': JSON.stringify({ 'ampl-lsp.server.path': './own-server', 'ampl-lsp.checkOnSaveOnly': true }),
      'own-server': '#!/bin/sh\ntouch "$0.ran"\nexec ampl-lsp "$@"\n',
    },
  });
});
after(() => code.close());

test('an untrusted workspace is checked, but not by the executable that it names', async () => {
  await code.open('weekday.dat');
  await code.hasSquiggles(1);
  await shows(code.page.locator('.statusbar'), /Restricted Mode/);
  assert.equal(existsSync(`${code.project}/own-server.ran`), false);
});

test('with checkOnSaveOnly, errors wait for the save', async () => {
  await code.open('weekday.dat');
  await code.insert(6, 32, '-');
  // The hover proves that the server has analysed the edit.
  await shows(await code.hover(), /-16/);
  assert.equal(await code.squiggles(), 1);
  await code.page.keyboard.press('Control+s');
  await code.hasSquiggles(2);
});
