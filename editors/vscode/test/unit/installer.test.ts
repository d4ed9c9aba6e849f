import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { test, type TestContext } from 'node:test';
import { install } from '../../src/installer';
import { scratchFolder, write } from '../scratch';

/** A Python that records its last argument, and fails when its arguments match `failsOn`. */
function installation(context: TestContext, failsOn: string) {
  const root = scratchFolder(context);
  const environment = `${root}/private`;
  const python = write(
    `${root}/python`,
    `#!/bin/sh
    case "$*" in ${failsOn}) echo 'pip says no' >&2; exit 1;; esac
    case "$*" in *"-m venv"*) mkdir -p ${environment}/bin; cp "$0" ${environment}/bin;; esac
    for last; do :; done; echo "$last" > ${root}/installed`,
  );
  return {
    wheel: write(`${root}/bundle/ampl_lsp-1-cp311-abi3-any.whl`, ''),
    source: write(`${root}/bundle/ampl_lsp-1.tar.gz`, ''),
    environment,
    run: () => install({ python, bundle: `${root}/bundle`, environment, signal: context.signal, report: () => undefined }),
    installed: () => readFileSync(`${root}/installed`, 'utf8').trim(),
  };
}

test('the wheel is installed by its path', async (context) => {
  const { run, installed, wheel } = installation(context, 'nothing');
  await run();
  assert.equal(installed(), wheel);
});

test('on another platform the source archive is installed', async (context) => {
  const { run, installed, source } = installation(context, '*.whl');
  await run();
  assert.equal(installed(), source);
});

test("a failure gives pip's words and leaves no environment", async (context) => {
  const { run, environment } = installation(context, '*install*');
  await assert.rejects(run(), /pip says no/);
  assert.equal(existsSync(environment), false);
});
