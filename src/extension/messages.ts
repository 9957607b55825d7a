import { window, workspace } from 'vscode';
import { InputError, messageOf } from '../core/errors';
import { oneLine } from '../core/text/plain';
import { log } from './log';

const SHOW = { info: 'showInformationMessage', warning: 'showWarningMessage', error: 'showErrorMessage' } as const;

/** Notifications and prompts turn `[text](command:…)` into a link, and labels turn `$(name)` into an icon. */
export function literalText(text: string, limit?: number): string {
  return oneLine(text, limit).replaceAll('](', ']\u200b(').replaceAll('$(', '$\u200b(');
}

/** Shows a notification without waiting for it. Each action is a button. */
export function notify(level: keyof typeof SHOW, text: string, actions: Record<string, () => unknown> = {}): void {
  void window[SHOW[level]](literalText(text, 600), ...Object.keys(actions)).then(async (chosen) => {
    if (chosen) await reportingErrors(actions[chosen]!);
  });
}

export async function reportingErrors(work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (error instanceof InputError) {
      log().warn(error.message);
      notify('warning', error.message);
    } else {
      log().error(error instanceof Error ? error : String(error));
      notify('error', `Plumbline: ${messageOf(error)}`, { 'Show Log': () => log().show() });
    }
  }
}

/** Menus hide these commands, but a keybinding or a webview could still ask for one. */
export function requireTrust(): void {
  if (!workspace.isTrusted)
    throw new InputError('Plumbline starts nothing in Restricted Mode. Trust this folder first.');
}
