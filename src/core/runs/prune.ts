import { readFile, rm, stat } from 'node:fs/promises';
import { glob } from 'tinyglobby';
import { listKeptRefs, releaseSnapshots, upgradeRefs } from '../git/refs';
import { listFolder } from '../store/files';
import { statePath } from '../store/paths';
import { listRecords, type RunRecord } from './record';

const KEPT_RUNS = 50;
const JOURNAL_DAYS = 90;

/** Drops old runs, old journal entries, and the snapshots that nothing else names. */
export async function pruneRuns(root: string): Promise<void> {
  await upgradeRefs(root, await listKeptRefs(root));
  if ((await listFolder(statePath(root, 'runs'))).length <= KEPT_RUNS) return;
  const { runs } = await listRecords(root);
  const recent = runs.slice(0, KEPT_RUNS);
  const isNeeded = ({ state, parent }: RunRecord): boolean =>
    state === 'running' || recent.some(({ id }) => id === parent);
  const old = runs.slice(KEPT_RUNS).filter((run) => !isNeeded(run));
  if (!old.length) return;
  for (const { id } of old) await rm(statePath(root, 'runs', id), { recursive: true, force: true });
  const snapshots = old.map(({ snapshot }) => snapshot);
  await releaseSnapshots(root, await unnamed(root, snapshots));
  await pruneJournal(root);
}

/** Findings, verifications and fixes all point at snapshots. Searching their files needs no list of which field does. */
async function unnamed(root: string, snapshots: string[]): Promise<string[]> {
  const files = await glob(['*.json', '*/*.json', 'runs/*/*.json'], {
    cwd: statePath(root),
    ignore: ['journal'],
    absolute: true,
  });
  let left = snapshots;
  for (const file of files) {
    const bytes = await readFile(file);
    left = left.filter((snapshot) => !bytes.includes(snapshot));
  }
  return left;
}

async function pruneJournal(root: string): Promise<void> {
  for (const name of await listFolder(statePath(root, 'journal'))) {
    const file = statePath(root, 'journal', name);
    if (Date.now() - (await stat(file)).mtimeMs > JOURNAL_DAYS * 86_400_000) await rm(file, { force: true });
  }
}
