import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { contributes } from '../../package.json';

test("the severity setting offers the server's codes", () => {
  const script = 'import runpy; print(*runpy.run_path("../../server/ampl_lsp/codes.py")["CODES"])';
  const codes = execFileSync('python3', ['-c', script], { encoding: 'utf8' }).trim().split(' ');
  const offered = contributes.configuration.properties['ampl-lsp.severity'].propertyNames.enum;
  assert.deepEqual(new Set(offered), new Set(codes));
});

test('the lock file names no registry', () => {
  assert.doesNotMatch(readFileSync('package-lock.json', 'utf8'), /"resolved":/);
});
