import { createRequire } from 'node:module';
import type { ExtensionContext } from 'vscode';
import type * as Extension from '../extension';
import { StandIns } from './placeholders';

let extension: typeof Extension | undefined;

/** VS Code activates Plumbline in every window. Its code is loaded only in those that have a use for it. */
export function activate(context: ExtensionContext): void {
  let loading: Promise<void> | undefined;
  const standIns: StandIns = new StandIns(context, () => (loading ??= load()));
  context.subscriptions.push(standIns);

  async function load(): Promise<void> {
    await standIns.releaseViews();
    extension = createRequire(context.asAbsolutePath('package.json'))('./dist/extension.cjs') as typeof Extension;
    standIns.dispose();
    extension.activate(context);
  }
}

export async function deactivate(): Promise<void> {
  await extension?.deactivate();
}
