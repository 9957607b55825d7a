import { randomUUID } from 'node:crypto';
import { rm, stat, utimes } from 'node:fs/promises';
import os from 'node:os';
import * as z from 'zod';
import { InputError } from '../errors';
import { isRunning } from '../process/is-running';
import { HEARTBEAT_MS } from '../runs/record';
import { statePath } from '../store/paths';
import { readState, withStateLock, writeState } from '../store/state';

const FILE = 'writer.json';

const holderSchema = z.object({ token: z.string(), activity: z.string(), pid: z.number(), host: z.string() });
type Holder = z.infer<typeof holderSchema>;

/** This process's pid says nothing about the locks that it once held. */
const heldHere = new Set<string>();

export interface WriterLock {
  /** False once another process has taken over, as it may while this one is suspended. */
  isHeld(): Promise<boolean>;
  release(): Promise<void>;
}

/** The right to write in a working tree, across processes and windows. `activity` is told to whoever is refused. */
export async function lockWorkingTree(root: string, activity: string): Promise<WriterLock> {
  const token = randomUUID();
  await withStateLock(root, async () => {
    await refuseIfWriting(root);
    await writeState(root, FILE, { token, activity, pid: process.pid, host: os.hostname() });
    heldHere.add(token);
  });
  const beat = (): void => void utimes(statePath(root, FILE), new Date(), new Date()).catch(() => undefined);
  const heartbeat = setInterval(beat, HEARTBEAT_MS).unref();
  const isHeld = async (): Promise<boolean> => (await readHolder(root))?.token === token;
  return {
    isHeld,
    release: async () => {
      clearInterval(heartbeat);
      if (await isHeld()) await rm(statePath(root, FILE), { force: true }).catch(() => undefined);
      heldHere.delete(token);
    },
  };
}

async function refuseIfWriting(root: string): Promise<void> {
  const holder = await readHolder(root);
  if (holder && (await isAlive(root, holder)))
    throw new InputError(
      `These files are being edited by ${holder.activity} (process ${holder.pid}). Wait for that, or end it where it was started.`,
    );
}

function readHolder(root: string): Promise<Holder | undefined> {
  return readState(root, FILE, holderSchema).catch(() => undefined);
}

async function isAlive(root: string, { token, pid, host }: Holder): Promise<boolean> {
  const isHere = host === os.hostname();
  if (isHere && pid === process.pid) return heldHere.has(token);
  // Pids are reused, and mean nothing on another machine.
  const beatAt = (await stat(statePath(root, FILE)).catch(() => undefined))?.mtimeMs ?? 0;
  return Date.now() - beatAt < HEARTBEAT_MS * 4 && (!isHere || isRunning(pid));
}
