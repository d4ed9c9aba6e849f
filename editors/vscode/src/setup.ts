// Gets the server running, and tells the user what to do when it will not.
import * as vscode from 'vscode';
import { BadSetting, findPython } from './discovery';
import { install } from './installer';
import { inNotification } from './plain-text';
import { messageOf } from './processes';
import type { Server } from './server';
import { surroundings } from './surroundings';

const INSTALL = 'Install';
const SET_PATH = 'Set Path';
const SHOW_LOG = 'Show Log';

export class Setup {
  private installation: Promise<void> | undefined;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly server: Server,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  async start(): Promise<void> {
    try {
      if ((await this.server.restart()) === 'missing') this.offerToInstall();
    } catch (error) {
      if (error instanceof BadSetting) this.complain(error.message, SET_PATH);
      else this.complain(`The AMPL language server did not start: ${messageOf(error)}`, SHOW_LOG);
    }
  }

  install(): Promise<void> {
    this.installation ??= this.installAndStart().finally(() => (this.installation = undefined));
    return this.installation;
  }

  private offerToInstall(): void {
    const message =
      'AMPL files are checked by the ampl-lsp server, which was not found. Install the copy that ' +
      'came with this extension? It goes into a private Python environment, and pip downloads ' +
      'the libraries that it needs.';
    void vscode.window.showWarningMessage(message, INSTALL, SET_PATH).then((choice) => this.follow(choice));
  }

  private complain(message: string, ...choices: string[]): void {
    this.log.error(message);
    void vscode.window.showErrorMessage(inNotification(message), ...choices).then((choice) => this.follow(choice));
  }

  private follow(choice: string | undefined): void {
    if (choice === INSTALL) void this.install();
    if (choice === SHOW_LOG) this.log.show();
    if (choice === SET_PATH) void vscode.commands.executeCommand('workbench.action.openSettings', 'ampl-lsp.server.path');
  }

  private async installAndStart(): Promise<void> {
    const around = await surroundings(this.context);
    const python = await findPython(around);
    if (!python) {
      this.complain('ampl-lsp needs Python 3.11 or later. Install Python, then restart VS Code.');
      return;
    }
    // Windows cannot replace the files of a running server.
    await this.server.stop();
    const cancellation = new AbortController();
    const options = { location: vscode.ProgressLocation.Notification, title: 'Installing ampl-lsp', cancellable: true };
    try {
      await vscode.window.withProgress(options, (progress, token) => {
        token.onCancellationRequested(() => cancellation.abort());
        return install({
          python,
          bundle: this.context.asAbsolutePath('dist/server'),
          environment: around.privateEnvironment,
          signal: cancellation.signal,
          report: (message) => progress.report({ message }),
        });
      });
    } catch (error) {
      if (!cancellation.signal.aborted) {
        this.log.error(messageOf(error));
        this.complain('ampl-lsp could not be installed. The log says why.', SHOW_LOG);
      }
    }
    await this.start();
  }
}
