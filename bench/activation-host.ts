// Runs inside the extension host, in a window where Plumbline waits to be activated.
import { setTimeout as sleep } from 'node:timers/promises';
import { commands, extensions, workspace } from 'vscode';
import { watchActivity } from '../test/support/activity';

/** Longer than the heartbeat of a run, which is the slowest timer that Plumbline has. */
const IDLE_MS = 16_000;

export interface Timed {
  empty: number;
  plumbline: number;
}

export interface Watched {
  processes: string[];
  starting: number;
  idle: number;
}

async function timeActivation(id: string): Promise<number> {
  const extension = extensions.getExtension(id)!;
  if (extension.isActive) throw new Error(`${id} was active before it was timed.`);
  const started = performance.now();
  await extension.activate();
  return performance.now() - started;
}

async function watch(): Promise<Watched> {
  const extension = extensions.getExtension('plumbline.plumbline')!;
  const activity = watchActivity(extension.extensionPath);
  await extension.activate();
  await commands.executeCommand('plumbline.findings.focus');
  await commands.executeCommand('plumbline.showDashboard');
  await sleep(6000);
  const starting = activity.stirs;
  await sleep(IDLE_MS);
  return { processes: activity.processes, starting, idle: activity.stirs - starting };
}

export async function run(): Promise<Timed | Watched> {
  // Lets VS Code's own extensions start.
  await sleep(1500);
  // Watching slows the host, so it has a window of its own.
  if (workspace.name === 'watched') return watch();
  return { empty: await timeActivation('probe.empty'), plumbline: await timeActivation('plumbline.plumbline') };
}
