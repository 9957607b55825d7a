import { rm, stat } from 'node:fs/promises';
import path from 'node:path';
import { cached, unique } from '../collections';
import { ifMissing, listFolder } from '../store/files';
import { isBehindLink } from '../store/links';
import { VISITS_FOLDER, writeMemory } from './conversation-visits';
import { describeEntry, entriesOf, isWork, readProjectHistory, type MemoryEntry } from './entries';
import { RECALL_FILE, type Recall } from './recall';
import { namesIn, termsIn } from './terms';

// These keep the file that every prompt reads small.
const MAX_WORK = 600;
const MAX_FINDINGS = 200;
const MAX_KEYS = 20;
const MAX_NAME_LENGTH = 100;
const MAX_BYTES = 600_000;

const VISIT_DAYS = 30;

/** Reads the past anew, and works out what the prompt hook needs of it. */
export async function refreshMemory(root: string): Promise<MemoryEntry[]> {
  const entries = entriesOf(await readProjectHistory(root));
  saveRecall(root, entries);
  await forgetOldVisits(root);
  return entries;
}

export function saveRecall(root: string, entries: MemoryEntry[]): void {
  const [work, findings] = [entries.filter(isWork), entries.filter((entry) => !isWork(entry))];
  for (let share = 1; ; share /= 2) {
    const recall = recallOf(root, [...work.slice(0, MAX_WORK * share), ...findings.slice(0, MAX_FINDINGS * share)]);
    if (Buffer.byteLength(JSON.stringify(recall)) <= MAX_BYTES) return writeMemory(root, RECALL_FILE, recall);
  }
}

function recallOf(root: string, entries: MemoryEntry[]): Recall {
  const titles = entries.map(({ title }) => unique(termsIn(title)).slice(0, MAX_KEYS));
  const texts = entries.map(({ text }, at) => termsIn(text).filter((term) => !titles[at]!.includes(term)));
  const names = entries.map(({ id, files }) =>
    namesIn([id, ...files.flatMap((file) => [file, path.posix.basename(file)])].join(' ')).filter(
      ({ length }) => length <= MAX_NAME_LENGTH,
    ),
  );
  return {
    root,
    lines: entries.map(describeEntry),
    titleSizes: titles.map(({ length }) => length).join(' '),
    titles: tableOf(titles, Math.max(10, entries.length / 5)),
    texts: tableOf(texts, Math.max(5, entries.length / 10)),
    names: tableOf(names, 5),
  };
}

/** A key with more than `maxHolders` points to none of them. */
function tableOf(keysOfEach: string[][], maxHolders: number): Record<string, string> {
  const holders = new Map<string, number[]>();
  keysOfEach.forEach((keys, at) => {
    for (const key of unique(keys).slice(0, MAX_KEYS)) cached(holders, key, () => []).push(at);
  });
  return Object.fromEntries([...holders].flatMap(([key, at]) => (at.length > maxHolders ? [] : [[key, at.join(' ')]])));
}

async function forgetOldVisits(root: string): Promise<void> {
  if (isBehindLink(root, VISITS_FOLDER)) return;
  for (const name of await listFolder(path.join(root, VISITS_FOLDER))) {
    const file = path.join(root, VISITS_FOLDER, name);
    const stats = await stat(file).catch(ifMissing(undefined));
    if (stats?.isFile() && Date.now() - stats.mtimeMs > VISIT_DAYS * 86_400_000) await rm(file, { force: true });
  }
}
