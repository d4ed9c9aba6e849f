import assert from 'node:assert/strict';
import { shows, Workbench } from './workbench';

const IMAGES = '../../docs/images';

const SETTINGS = {
  'workbench.colorTheme': 'Default Light Modern',
  'workbench.activityBar.location': 'hidden',
  'workbench.editor.editorActionsLocation': 'hidden',
  'breadcrumbs.enabled': false,
  'editor.fontFamily': 'DejaVu Sans Mono',
  'editor.fontSize': 13,
  'editor.glyphMargin': false,
  'editor.folding': false,
  'editor.lightbulb.enabled': 'off',
  'editor.renderLineHighlight': 'none',
  'editor.occurrencesHighlight': 'off',
  'editor.scrollBeyondLastLine': false,
  'editor.hover.above': false,
};

/** Without the browser edition's title bar. */
async function capture(code: Workbench, name: string): Promise<void> {
  const [editors, window] = [await code.page.locator('.part.editor').boundingBox(), code.page.viewportSize()];
  assert(editors && window);
  await code.page.screenshot({ path: `${IMAGES}/${name}`, clip: { ...editors, height: window.height - editors.y } });
}

async function errorBesideModel(code: Workbench): Promise<void> {
  await code.open('bakery.mod');
  await shows(code.status, /more/);
  await code.status.click();
  await code.pick('bakery.mod + weekday.dat');
  await shows(code.lines(), /3 members/);
  await code.command('View: New Editor Group to the Right');
  await code.open('weekday.dat');
  await code.hasSquiggles(1);
  await code.command('View: Toggle Primary Side Bar Visibility');
  await code.goTo(3, 1);
  const squiggle = await code.editor.locator('.squiggly-error').boundingBox();
  assert(squiggle);
  await code.page.mouse.move(squiggle.x + squiggle.width / 2, squiggle.y + squiggle.height / 2, { steps: 3 });
  await shows(code.page.locator('.monaco-hover:visible'), /did you mean[^]*Quick Fix/);
  await capture(code, 'vscode.png');
}

async function main(): Promise<void> {
  const code = await Workbench.start({ settings: SETTINGS, viewport: { width: 1120, height: 520 }, scale: 1.5 });
  try {
    await errorBesideModel(code);
  } finally {
    await code.close();
  }
}

void main();
