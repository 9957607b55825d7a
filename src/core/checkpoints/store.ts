import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import path from 'node:path';
import pLimit from 'p-limit';
import { groupBy } from '../collections';
import { FileError, InputError, problemOf, type Problem } from '../errors';
import { makeIgnoredFolder } from '../modes/small-files';
import { listFolder, writeJson } from '../store/files';
import { readJsonInside } from '../store/json';
import { leadsOutside } from '../store/paths';
import { digest } from '../text/digest';
import { formatStamp } from '../text/format';
import { CHECKPOINTS_FOLDER, checkpointSchema, NO_SESSION, type Checkpoint } from './checkpoint';
import { keptTrees, replaceRefs } from './refs';

const KEPT_PER_SESSION = 10;
/** Every conversation leaves some, so the limit for each is not enough. */
const KEPT_IN_ALL = 200;
const MAX_NAME_LENGTH = 64;
const STAMP = /^\d{8}-\d{6}-\d{3}-/;

export function checkpointFile(id: string): string {
  return `${CHECKPOINTS_FOLDER}/${id}.json`;
}

/** A session id can be longer than a file's name. */
function nameOfSession(session: string): string {
  return session.length > MAX_NAME_LENGTH ? digest(session) : session;
}

const sessionIn = (id: string): string => id.replace(STAMP, '');

async function storedIds(root: string): Promise<string[]> {
  if (await leadsOutside(root, CHECKPOINTS_FOLDER))
    throw new FileError(CHECKPOINTS_FOLDER, 'is behind a link that leads out of the repository');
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
export async function latestCheckpoint(root: string, session?: string): Promise<Checkpoint | undefined> {
  const ids = (await storedIds(root)).filter((id) => session === undefined || sessionIn(id) === nameOfSession(session));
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

/** Names it, keeps its tree, and prunes. The caller holds the lock. */
export async function saveCheckpoint(
  root: string,
  content: Omit<Checkpoint, 'id' | 'created_at'>,
): Promise<Checkpoint> {
  const stored = await storedIds(root);
  const idAt = (date: Date): string =>
    `${formatStamp(date)}-${date.toISOString().slice(20, 23)}-${nameOfSession(content.session_id)}`;
  const now = new Date();
  while (existsSync(path.join(root, checkpointFile(idAt(now))))) now.setTime(now.getTime() + 1);
  const checkpoint = { id: idAt(now), created_at: now.toISOString(), ...content };

  const kept = [...(await keptTrees(root)).keys()].reverse();
  const present = new Set(stored);
  const old = surplus([checkpoint.id, ...kept.filter((id) => present.has(id))]);
  makeIgnoredFolder(root, CHECKPOINTS_FOLDER);
  // A kill between any two of these steps leaves at worst a ref without a file, which the next checkpoint drops.
  for (const id of old) await rm(path.join(root, checkpointFile(id)), { force: true });
  await replaceRefs(root, checkpoint.id, content.snapshot.tree, [...old, ...kept.filter((id) => !present.has(id))]);
  await writeJson(path.join(root, checkpointFile(checkpoint.id)), checkpoint);
  return checkpoint;
}

/** The ids to drop, of these, which come newest first. */
function surplus(ids: string[]): string[] {
  const over = new Set([...groupBy(ids, sessionIn).values()].flatMap((group) => group.slice(KEPT_PER_SESSION)));
  return [...over, ...ids.filter((id) => !over.has(id) && sessionIn(id) !== NO_SESSION).slice(KEPT_IN_ALL)];
}
