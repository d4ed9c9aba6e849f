// Installs the server from the files in the .vsix. The name ampl-lsp on a public index is not ours,
// so pip is only ever given a path; it fetches the dependencies from the user's index.
import { readdir, rm } from 'node:fs/promises';
import path from 'node:path';
import { pythonOf } from './discovery';
import { pythonModule, run } from './processes';

export interface Installation {
  python: string;
  bundle: string;
  environment: string;
  signal: AbortSignal;
  report: (step: string) => void;
}

export async function install({ python, bundle, environment, signal, report }: Installation): Promise<void> {
  const pipInstall = (...args: string[]) =>
    run(pythonModule(pythonOf(environment), 'pip'), ['install', '--no-input', '--disable-pip-version-check', ...args], { signal });
  const fits = (wheel: string) =>
    pipInstall('--dry-run', '--no-index', '--no-deps', wheel).then(() => true, () => false);

  const files = (await readdir(bundle)).map((name) => path.join(bundle, name));
  const wheel = files.find((file) => file.endsWith('.whl'));
  const source = files.find((file) => file.endsWith('.tar.gz'));
  try {
    report('creating a private environment');
    await run(pythonModule(python, 'venv'), ['--clear', environment], { signal });
    const archive = wheel && (await fits(wheel)) ? wheel : source;
    if (!archive) throw new Error('The extension holds no server for this platform.');
    report(archive === wheel ? 'fetching its dependencies' : 'compiling it, which needs a C compiler');
    await pipInstall(archive);
  } catch (error) {
    await rm(environment, { recursive: true, force: true });
    throw error;
  }
}
