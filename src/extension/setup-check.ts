import os from 'node:os';
import { ProgressLocation, window, workspace } from 'vscode';
import { checkSetup } from '../core/doctor/check-setup';
import { describeDiagnosis } from '../core/doctor/diagnosis';
import { notify, requireTrust } from './messages';
import { colors, type OutputTerminal } from './runs/output-terminal';
import { machine, openPathSetting } from './settings';
import type { Repositories } from './workspace/repositories';

export async function showSetupCheck(repositories: Repositories, terminal: OutputTerminal): Promise<void> {
  requireTrust();
  await repositories.ready;
  const folder = repositories.all.length
    ? (await repositories.choose())?.root
    : (workspace.workspaceFolders?.[0]?.uri.fsPath ?? os.homedir());
  if (!folder) return;
  const diagnosis = await window.withProgress({ location: ProgressLocation.Window, title: 'Checking the setup' }, () =>
    checkSetup(folder, machine()),
  );
  terminal.clear();
  terminal.print(describeDiagnosis(diagnosis, colors));
  terminal.show();
  if (diagnosis.agents.every(({ state }) => state === 'missing')) {
    notify('warning', 'Claude Code was not found. Install it, or give its path.', {
      'Set the Path': () => openPathSetting('claude'),
    });
  }
}
