import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { lock } from 'proper-lockfile';
import * as z from 'zod';
import { codeOf, FileError, InputError } from '../errors';
import { ifMissing, writeText } from './files';
import { leadsOutside, STATE_FOLDER, statePath } from './paths';

const FORMAT_VERSION = 1;
const envelope = z.object({ version: z.number(), data: z.unknown() });

/** One of Plumbline's own files, or undefined when it does not exist. A damaged or newer one is left as it is. */
export async function readState<T>(root: string, name: string, schema: z.ZodType<T>): Promise<T | undefined> {
  const text = await readFile(statePath(root, name), 'utf8').catch(ifMissing(undefined));
  if (text === undefined) return undefined;
  const file = `${STATE_FOLDER}/${name}`;
  const damaged = new FileError(file, 'is damaged. Restore it from a backup, or move it away to start without it.');
  const stored = envelope.safeParse(parseOrUndefined(text));
  if (!stored.success) throw damaged;
  if (stored.data.version > FORMAT_VERSION) {
    throw new FileError(
      file,
      `was written by a newer Plumbline (format ${stored.data.version}). Update Plumbline to open it.`,
    );
  }
  const data = schema.safeParse(stored.data.data);
  if (!data.success) throw damaged;
  return data.data;
}

export function parseOrUndefined(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export async function writeState(root: string, name: string, data: unknown): Promise<void> {
  await ensureStateFolder(root);
  await writeText(statePath(root, name), JSON.stringify({ version: FORMAT_VERSION, data }));
}

async function ensureStateFolder(root: string): Promise<void> {
  const ignore = statePath(root, '.gitignore');
  if (!existsSync(ignore)) await writeText(ignore, '*\n');
}

/** Runs a short read-then-write alone, across processes. The lock of a killed process lapses after 5 s. */
export async function withStateLock<T>(root: string, work: () => Promise<T>): Promise<T> {
  await ensureStateFolder(root);
  const release = await lock(statePath(root), {
    lockfilePath: statePath(root, 'lock'),
    stale: 5000,
    retries: { retries: 200, minTimeout: 10, maxTimeout: 100 },
    // The default throws from a timer, which would end the host. Every write is atomic without the lock too.
    onCompromised: () => undefined,
  }).catch((error: unknown) => {
    throw codeOf(error) === 'ELOCKED'
      ? new InputError('Another Plumbline process is still writing to this repository. Try again.')
      : error;
  });
  try {
    return await work();
  } finally {
    await release().catch(() => undefined);
  }
}

/** State that came with a clone could say that a change was reviewed and its findings dismissed. */
export async function refuseForeignState(root: string, tracked: string[]): Promise<void> {
  if (await leadsOutside(root, STATE_FOLDER))
    throw new FileError(STATE_FOLDER, 'is behind a link that leads out of the repository');
  if (!tracked.some((file) => `${file.toLowerCase()}/`.startsWith(`${STATE_FOLDER}/`))) return;
  throw new FileError(
    STATE_FOLDER,
    `is tracked by git, so it may be someone else's. If it is yours, run "git rm -r --cached ${STATE_FOLDER}"; if not, delete it.`,
  );
}
