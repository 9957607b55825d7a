import { QuickPickItemKind, window, workspace, type ExtensionContext, type QuickPickItem } from 'vscode';
import { runCommand, type CommandName } from './commands';

/** The commands that the palette leaves out, so that the daily ones can be found there. */
const SECTIONS: Record<string, CommandName[]> = {
  review: ['reviewStaged', 'reviewBranch', 'reviewCommit', 'reviewFiles', 'reviewSession'],
  'plans and verification': ['showPlan', 'showVerification'],
  domains: ['showDomainMap', 'impact'],
  findings: [
    'nextFinding',
    'previousFinding',
    'dismiss',
    'reopen',
    'copyFinding',
    'continueInTerminal',
    'filterFindings',
    'groupFindings',
    'import',
    'export',
  ],
  fixes: ['fixInTerminal', 'showFix', 'undoFix', 'commitFix'],
  checkpoints: ['compareCheckpoint', 'restoreCheckpoint', 'restoreCheckpointFile', 'restoreCheckpointState'],
  sessions: ['newSession', 'resumeSession', 'archiveSession', 'searchSessions', 'groupSessions'],
  'set-up': ['showHooks', 'uninstallHooks', 'refresh', 'showLog'],
};

const HINTS: Partial<Record<CommandName, string>> = { reviewFiles: 'all of the open file' };

const IN_RESTRICTED_MODE =
  /^(show(?!Fix)|(next|previous|copy|filter|group)Finding|dismiss|reopen|export|(archive|search|group)Session|refresh)/;

interface Manifest {
  contributes: { commands: { command: string; title: string }[] };
}

export async function showMoreCommands({ extension }: ExtensionContext): Promise<void> {
  const declared = (extension.packageJSON as Manifest).contributes.commands;
  const titles = new Map(declared.map(({ command, title }) => [command, title]));
  const items = Object.entries(SECTIONS).flatMap(([section, names]): (QuickPickItem & { name?: CommandName })[] => [
    { label: section, kind: QuickPickItemKind.Separator },
    ...names
      .filter((name) => workspace.isTrusted || IN_RESTRICTED_MODE.test(name))
      .map((name) => ({ name, label: titles.get(`plumbline.${name}`)!, description: HINTS[name] })),
  ]);
  const chosen = await window.showQuickPick(items, { placeHolder: 'More Plumbline commands' });
  if (chosen?.name) await runCommand(chosen.name);
}
