// Runs VS Code as code-server with the built .vsix, on a fresh copy of editors/fixtures.
import { execFileSync, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { chromium, type Page } from 'playwright-core';
import { version } from '../../package.json';
import { onPath } from '../../src/processes';
import { write } from '../scratch';

export interface Options {
  /** Added to the fixtures, by their path in the project. */
  files?: Record<string, string>;
  settings?: Record<string, unknown>;
  searchPath?: string;
  isTrusted?: boolean;
  viewport?: { width: number; height: number };
  scale?: number;
}

export interface Running {
  page: Page;
  project: string;
  close(): Promise<void>;
}

export const GIVE_UP_MILLISECONDS = 60_000;

const QUIET_SETTINGS = {
  'telemetry.telemetryLevel': 'off',
  'update.mode': 'none',
  'extensions.autoCheckUpdates': false,
  'extensions.ignoreRecommendations': true,
  'workbench.enableExperiments': false,
  'workbench.settings.enableNaturalLanguageSearch': false,
  'workbench.startupEditor': 'none',
  'workbench.editor.enablePreview': false,
  'security.workspace.trust.startupPrompt': 'never',
  'json.schemaDownload.enable': false,
  'chat.commandCenter.enabled': false,
  'git.enabled': false,
  'files.autoSave': 'off',
  'editor.minimap.enabled': false,
};

const OFFLINE_BROWSER = [
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--no-proxy-server',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

async function addressIn(output: NodeJS.ReadableStream): Promise<string> {
  for await (const line of createInterface(output)) {
    const address = /listening on (http:\/\/127\.0\.0\.1:\d+)/.exec(line)?.[1];
    if (address) return address;
  }
  throw new Error('code-server ended before it listened');
}

async function serve(home: string, { searchPath = process.env.PATH, isTrusted = true }: Options) {
  const entry = process.env.CODE_SERVER;
  if (!entry) throw new Error('CODE_SERVER is not set; editors/test sets it');
  const password = randomUUID();
  // Without VSCODE_CLI, a login shell's PATH would replace this one.
  const env = { ...process.env, PATH: searchPath, PASSWORD: password, EXTENSIONS_GALLERY: '{}', VSCODE_CLI: '1' };
  const common = [entry, '--config', `${home}/config.yaml`, '--user-data-dir', home, '--extensions-dir', `${home}/extensions`];
  const vsix = path.resolve(`../../dist/ampl-lsp-${version}.vsix`);
  execFileSync(process.execPath, [...common, '--install-extension', vsix], { env, stdio: 'pipe' });

  const flags = ['--bind-addr', '127.0.0.1:0', '--disable-telemetry', '--disable-update-check', '--disable-proxy'];
  if (isTrusted) flags.push('--disable-workspace-trust');
  // In a group of its own, so that the extension host and the language server end with it.
  const child = spawn(process.execPath, [...common, ...flags], { env, detached: true, stdio: ['ignore', 'pipe', 'ignore'] });
  const address = await addressIn(child.stdout);
  child.stdout.resume();
  const kill = () => process.kill(-child.pid!, 'SIGKILL');
  process.once('exit', kill);
  const stop = async () => {
    process.off('exit', kill);
    kill();
    await once(child, 'exit');
  };
  return { address, password, stop };
}

export async function launch(options: Options = {}): Promise<Running> {
  const home = mkdtempSync(path.join(tmpdir(), 'ampl-vscode-'));
  const project = path.join(home, 'bakery');
  cpSync('../fixtures', project, { recursive: true });
  for (const [name, text] of Object.entries(options.files ?? {})) write(path.join(project, name), text);
  write(path.join(home, 'User/settings.json'), JSON.stringify({ ...QUIET_SETTINGS, ...options.settings }));

  const browser = await chromium.launch({ executablePath: onPath('chromium', process.env.PATH ?? '')[0], args: OFFLINE_BROWSER });
  let server: Awaited<ReturnType<typeof serve>> | undefined;
  const close = async () => {
    await browser.close();
    await server?.stop();
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  };
  try {
    server = await serve(home, options);
    const page = await browser.newPage({
      viewport: options.viewport ?? { width: 1400, height: 800 },
      deviceScaleFactor: options.scale ?? 1,
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    page.setDefaultTimeout(GIVE_UP_MILLISECONDS);
    await page.goto(`${server.address}/?folder=${project}`);
    await page.locator('input[type=password]').fill(server.password);
    await page.keyboard.press('Enter');
    await page.getByRole('treeitem', { name: 'bakery.mod' }).waitFor();
    return { page, project, close };
  } catch (error) {
    await close();
    throw error;
  }
}
