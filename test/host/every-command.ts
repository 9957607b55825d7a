// Runs inside the extension host, on a project that has one of everything.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { commands, extensions, Uri, window, workspace } from 'vscode';
import { watchActivity } from '../support/activity';

/** A command that waits for a panel or a notification to be closed would never return. */
const PATIENCE_MS = 3000;

/** What a tree row, a lens or a page would pass. One object stands for each of a finding, a session, a plan and a run. */
function targetsIn(root: string): object[] {
  const list = (folder: string) => readdirSync(path.join(root, '.workflow', folder));
  const { findings } = JSON.parse(readFileSync(path.join(root, '.workflow/plumbline/findings.json'), 'utf8')).data;
  return [
    {
      root,
      id: findings[0].id,
      folder: `.workflow/active/${list('active')[0]}`,
      source: `.workflow/.lite-plan/${list('.lite-plan')[0]}`,
      task: 'T1',
      run: list('plumbline/runs').sort().at(-1),
    },
    Uri.file(path.join(root, 'src/money.js')),
  ];
}

/** Runs every command of Plumbline, whether or not a menu offers it, and tells what was started. */
export async function run() {
  const extension = extensions.getExtension('plumbline.plumbline');
  const plumbline = watchActivity(extension.extensionPath);
  const own = watchActivity(__filename);
  await extension.activate();
  await commands.executeCommand('plumbline.refresh');

  const declared: string[] = extension.packageJSON.contributes.commands.map(({ command }) => command);
  const unlisted = (await commands.getCommands()).filter((id) => /^plumbline\.\w+$/.test(id));
  const ids = [...new Set([...declared, ...unlisted])];
  const targets = targetsIn(workspace.workspaceFolders[0].uri.fsPath);
  const started: string[] = [];
  const unknown = new Set<string>();
  window.onDidOpenTerminal(
    ({ creationOptions, name }) => 'pty' in creationOptions || plumbline.processes.push(`a terminal, ${name}`),
  );
  // Archiving takes away the session that the others work on.
  for (const id of ids.sort((a, b) => Number(a.includes('archive')) - Number(b.includes('archive')))) {
    if (workspace.isTrusted) throw new Error(`The folder was trusted before ${id} ran.`);
    for (const args of [[], ...targets.map((target) => [target])])
      await Promise.race([
        commands.executeCommand(id, ...args).then(undefined, () => unknown.add(id)),
        sleep(PATIENCE_MS),
      ]);
    started.push(...plumbline.processes.splice(0).map((program) => `${id}: ${program}`));
  }
  await sleep(1000);

  execFileSync('true');
  return {
    isTrusted: workspace.isTrusted,
    ran: ids.length,
    unknown: [...unknown],
    started: [...started, ...plumbline.processes],
    control: own.processes,
  };
}
