import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import path from 'node:path';
import pLimit from 'p-limit';
import { FileError, InputError, problemOf, type Problem } from '../errors';
import { listKeptRefs, upgradeRefs } from '../git/refs';
import { listFolder, readInside, writeJson, writeText } from '../store/files';
import { readJsonInside } from '../store/json';
import { refuseLink } from '../store/links';
import { CHECKPOINTS_FOLDER, checkpointSchema, type Checkpoint } from './checkpoint';
import { idAt, isInGroup, surplus } from './ids';
import { commitCheckpoint, keptTrees, replaceRefs } from './refs';

function checkpointFile(id: string): string {
  return `${CHECKPOINTS_FOLDER}/${id}.json`;
}

async function storedIds(root: string): Promise<string[]> {
  refuseLink(root, CHECKPOINTS_FOLDER);
  const names = await listFolder(path.join(root, CHECKPOINTS_FOLDER));
  return names.flatMap((name) => (name.endsWith('.json') ? name.slice(0, -'.json'.length) : []));
}

/** Undefined when it was pruned a moment ago. */
async function readCheckpoint(root: string, id: string): Promise<Checkpoint | undefined> {
  const json = await readJsonInside(root, checkpointFile(id)).catch((error: unknown) => {
    throw error instanceof FileError ? new FileError(checkpointFile(id), `is damaged: ${error.reason}`) : error;
  });
  if (json === undefined) return undefined;
  const read = checkpointSchema.safeParse(json);
  if (read.success) return { ...read.data, id };
  const field = read.error.issues[0]!.path.join('.');
  throw new FileError(
    checkpointFile(id),
    `is damaged: ${field ? `${field} is missing or wrong` : 'not a JSON object'}`,
  );
}

/** Newest first. A damaged one is named and skipped. It starts no process, so it does not ask who made them. */
export async function listCheckpoints(root: string): Promise<{ checkpoints: Checkpoint[]; problems: Problem[] }> {
  const problems: Problem[] = [];
  const skip = (file: string) => (error: unknown) => void problems.push(problemOf(file, error));
  const ids = (await storedIds(root).catch(skip(CHECKPOINTS_FOLDER))) ?? [];
  const read = await pLimit(16).map(ids, (id) => readCheckpoint(root, id).catch(skip(checkpointFile(id))));
  const checkpoints = read.flatMap((checkpoint) => checkpoint ?? []);
  return { checkpoints: checkpoints.sort((a, b) => Date.parse(b.created_at) - Date.parse(a.created_at)), problems };
}

/** The newest sound one that was made here: of one session, or else of any. */
export async function latestCheckpoint(root: string, group?: string): Promise<Checkpoint | undefined> {
  const ids = (await storedIds(root)).filter((id) => group === undefined || isInGroup(id, group));
  if (!ids.length) return undefined;
  const trees = await keptTrees(root);
  for (const id of ids.filter((each) => trees.has(each)).reverse()) {
    const checkpoint = await readCheckpoint(root, id).catch(() => undefined);
    if (checkpoint && checkpoint.snapshot.tree === trees.get(id)) return checkpoint;
  }
  return undefined;
}

/** By id, by a part of it that no other has, or as `latest`. Only one that was made here opens. */
export async function openCheckpoint(root: string, name: string): Promise<Checkpoint> {
  const ids = await storedIds(root);
  const wanted = path.basename(name, '.json');
  const matches = ids.includes(wanted) ? [wanted] : ids.filter((id) => wanted && id.includes(wanted));
  if (name !== 'latest' && matches.length > 1)
    throw new InputError(`Several checkpoints match "${name}": ${matches.slice(-5).join(', ')}. Give a whole id.`);
  const checkpoint = await (name === 'latest'
    ? latestCheckpoint(root)
    : matches[0] && readCheckpoint(root, matches[0]));
  if (!checkpoint) throw new InputError(`There is no checkpoint "${name}". "plumbline checkpoint list" lists them.`);
  if ((await keptTrees(root)).get(checkpoint.id) !== checkpoint.snapshot.tree)
    throw new FileError(
      checkpointFile(checkpoint.id),
      'was not made in this clone, so it is neither compared nor restored. You can delete it.',
    );
  return checkpoint;
}

/** Names it, keeps its tree, and prunes, but never `spared`. The caller holds the lock. */
export async function saveCheckpoint(
  root: string,
  content: Omit<Checkpoint, 'id' | 'created_at'>,
  spared?: string,
): Promise<Checkpoint> {
  const stored = await storedIds(root);
  const now = new Date();
  while (existsSync(path.join(root, checkpointFile(idAt(now, content.session_id))))) now.setTime(now.getTime() + 1);
  const checkpoint = { id: idAt(now, content.session_id), created_at: now.toISOString(), ...content };

  const [refs, commit] = await Promise.all([listKeptRefs(root), commitCheckpoint(root, content.snapshot)]);
  await upgradeRefs(root, refs);
  const kept = [...(await keptTrees(root, refs)).keys()].reverse();
  const present = new Set(stored);
  const old = surplus([checkpoint.id, ...kept.filter((id) => present.has(id))]).filter((id) => id !== spared);
  await keepOutOfGit(root);
  // A kill between any two of these steps leaves at worst a ref without a file, which the next checkpoint drops.
  for (const id of old) await rm(path.join(root, checkpointFile(id)), { force: true });
  await replaceRefs(root, checkpoint.id, commit, [...old, ...kept.filter((id) => !present.has(id))]);
  await writeJson(path.join(root, checkpointFile(checkpoint.id)), checkpoint);
  return checkpoint;
}

/** A repository may bring a .gitignore of its own here, or a link in its place. */
async function keepOutOfGit(root: string): Promise<void> {
  const file = `${CHECKPOINTS_FOLDER}/.gitignore`;
  if ((await readInside(root, file).catch(() => undefined))?.trim() === '*') return;
  await rm(path.join(root, file), { force: true });
  await writeText(path.join(root, file), '*\n');
}
