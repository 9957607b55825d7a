import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import { Repository, temporaryFolder } from '../test/support/repository';
import { installBrowser } from '../tools/browser';
import { installCodeServer } from '../tools/code-server';
import { EditorWindow } from '../tools/editor-window';
import { latestFixture, unarchive } from '../tools/fixture/archive';
import { writeExtension, writeProbe } from '../tools/probe';
import type { Timed, Watched } from './activation-host';
import { atLeast, atMost, median, milliseconds, shown, type Figure } from './figure';
import { isolated } from './isolation';

const MAX_EXTRA_MS = 50;
const WINDOWS = 3;

export async function measure(): Promise<Figure[]> {
  if (process.platform !== 'linux') return [{ name: 'code-server runs on Linux only', value: 'skipped' }];
  installCodeServer();
  installBrowser();
  return isolated(async () => {
    const [folder, workshop] = [temporaryFolder('profile'), temporaryFolder('probes')];
    const probe = writeProbe('bench/activation-host.ts', workshop);
    const editor = await EditorWindow.launch({
      folder,
      env: process.env,
      extensions: [
        probe.extension,
        ...['first', 'empty'].map((name) => writeExtension(workshop, name, 'exports.activate = () => {};')),
      ],
      settings: { 'git.enabled': false },
    });
    const inWindow = async (root: string): Promise<unknown> => (await editor.open(root), probe.result());
    try {
      holdBackActivation(folder);
      const timed: Timed[] = [];
      const { root } = new Repository().commit({ 'a.txt': 'a\n' });
      for (let n = 0; n < WINDOWS; n++) timed.push((await inWindow(root)) as Timed);
      const { processes, starting, idle } = (await inWindow(usedProject())) as Watched;
      const medianOf = (read: (one: Timed) => number): number => median(timed.map(read));
      return [
        shown(
          'activating an empty extension',
          medianOf(({ empty }) => empty),
          milliseconds,
        ),
        atMost(
          '  Plumbline takes more by',
          medianOf(({ empty, plumbline }) => plumbline - empty),
          MAX_EXTRA_MS,
          milliseconds,
        ),
        shown(
          'loading the rest, on first use or where there are results',
          medianOf(({ firstUse }) => firstUse),
          milliseconds,
        ),
        atMost('processes started, with the trees and the dashboard open', processes.length, 0, String),
        atLeast('timers, reads and callbacks while they fill', starting, 1, String),
        atMost('  in the next 16 s', idle, 0, String),
      ];
    } finally {
      await editor.close();
    }
  });
}

/** Takes the start-up event from the installed copy, so that the probe can activate it in a quiet host. */
function holdBackActivation(profile: string): void {
  const find = (pattern: string): string[] => globSync(pattern, { cwd: profile, absolute: true });
  const [file] = find('extensions/plumbline.*/package.json') as [string];
  writeFileSync(file, JSON.stringify({ ...JSON.parse(readFileSync(file, 'utf8')), activationEvents: [] }));
  for (const cache of find('data/CachedProfilesData/*/extensions.user.cache')) rmSync(cache);
}

/** With findings, sessions, plans and runs to show. */
function usedProject(): string {
  const { root } = new Repository(path.join(temporaryFolder(), 'watched'));
  unarchive(latestFixture(), root, process.env);
  return root;
}
