// Runs inside the extension host, in a window where Plumbline waits to be activated.
import { setTimeout as sleep } from 'node:timers/promises';
import { commands, extensions, workspace } from 'vscode';
import { watchActivity } from '../test/support/activity';

/** Longer than the heartbeat of a run, which is the slowest timer that Plumbline has. */
const IDLE_MS = 16_000;

export interface Timed {
  empty: number;
  plumbline: number;
  /** What its first command then waits for. */
  firstUse: number;
}

export interface Watched {
  processes: string[];
  starting: number;
  idle: number;
}

/** For how long `work` kept the host busy. Time in which another process had the core does not count. */
async function busyTime(work: () => Thenable<unknown>): Promise<number> {
  const [loop, cpu] = [performance.eventLoopUtilization(), process.cpuUsage()];
  await work();
  const { user, system } = process.cpuUsage(cpu);
  return Math.min(performance.eventLoopUtilization(loop).active, (user + system) / 1000);
}

/** Also counts what follows straight afterwards, so that nothing is gained by putting work off. */
function timeActivation(id: string): Promise<number> {
  const extension = extensions.getExtension(id)!;
  if (extension.isActive) throw new Error(`${id} was active before it was timed.`);
  return busyTime(() => extension.activate().then(() => sleep(300)));
}

/** Gives up after a while: what never comes to rest then shows in the figures. */
async function untilQuiet(isQuiet: () => Promise<boolean>): Promise<void> {
  for (const deadline = Date.now() + 30_000; Date.now() < deadline;) if (await isQuiet()) return;
}

async function watch(): Promise<Watched> {
  const extension = extensions.getExtension('plumbline.plumbline')!;
  const activity = watchActivity(extension.extensionPath);
  await extension.activate();
  await commands.executeCommand('plumbline.findings.focus');
  await commands.executeCommand('plumbline.showDashboard');
  await untilQuiet(async () => {
    const before = activity.stirs;
    await sleep(4000);
    return activity.stirs === before;
  });
  const starting = activity.stirs;
  await sleep(IDLE_MS);
  return { processes: activity.processes, starting, idle: activity.stirs - starting };
}

export async function run(): Promise<Timed | Watched> {
  // Watching slows the host, so it has a window of its own.
  if (workspace.name === 'watched') return watch();
  // Lets VS Code's own extensions start. The first activation from here on also pays for some of its set-up.
  await untilQuiet(async () => (await busyTime(() => sleep(1000))) < 10);
  await timeActivation('probe.first');
  return {
    empty: await timeActivation('probe.empty'),
    plumbline: await timeActivation('plumbline.plumbline'),
    firstUse: await busyTime(() => commands.executeCommand('plumbline.clearFilter')),
  };
}
