import { randomUUID } from 'node:crypto';
import { appendFileSync } from 'node:fs';
import { readFile, rm } from 'node:fs/promises';
import * as z from 'zod';
import type { FileWrite } from '../agents/agent';
import { AGENT_IDS } from '../agents/ids';
import { AGENTS } from '../agents/registry';
import { snapshotLikeCheckpoint } from '../checkpoints/create';
import { keepTree } from '../git/refs';
import { ifMissing, writeText } from '../store/files';
import { statePath } from '../store/paths';
import { parseOrUndefined } from '../store/state';

/** The working tree as an agent finds it, and where its writes are recorded. Kept until its edits have been read. */
export const editStartSchema = z.object({
  began: z.string(),
  /** The tree of the files whose bytes differ from that snapshot's. */
  beganOnDisk: z.string().optional(),
  beganAt: z.number().optional(),
  /** The name of Plumbline's own log of an unattended agent. */
  log: z.uuid().optional(),
  /** An interactive agent keeps a log itself, somewhere under `folder`. */
  conversation: z.object({ agent: z.enum(AGENT_IDS), id: z.uuid(), folder: z.string() }).optional(),
});

export type EditStart = z.infer<typeof editStartSchema>;

/** `command`: the agent ran one, which may have written. `unreported`: it writes without saying what. */
export type LogEntry = FileWrite | 'command' | 'unreported';

const logFile = (root: string, log: string): string => statePath(root, 'writes', `${log}.jsonl`);

export async function markStart(root: string): Promise<EditStart> {
  const beganAt = Date.now();
  const { tree, disk } = await snapshotLikeCheckpoint(root);
  await keepTree(root, 'checkpoints', tree, disk.tree ?? tree);
  return { began: tree, beganOnDisk: disk.tree, beganAt };
}

export async function openLog(root: string): Promise<string> {
  const log = randomUUID();
  await writeText(logFile(root, log), '');
  return log;
}

/** Synchronous, so that the entry outlasts a kill. One that is lost only leaves its edit in place. */
export function appendToLog(root: string, log: string, entry: LogEntry): void {
  try {
    appendFileSync(logFile(root, log), `\n${JSON.stringify(entry)}`);
  } catch {
    // The run's next save meets the same fault, and tells the user.
  }
}

export async function readLog(root: string, { log, conversation }: EditStart): Promise<LogEntry[]> {
  if (conversation) {
    const writes = await AGENTS[conversation.agent].writeLog?.read(conversation.folder, conversation.id);
    return writes ? [...writes, 'command'] : ['unreported'];
  }
  const text = log && (await readFile(logFile(root, log), 'utf8').catch(ifMissing(undefined)));
  return text?.split('\n').flatMap((line) => (parseOrUndefined(line) as LogEntry | undefined) ?? []) ?? ['unreported'];
}

/** Once the edits that it led to are saved. */
export async function dropLog(root: string, { log }: Partial<EditStart>): Promise<void> {
  if (log) await rm(logFile(root, log), { force: true });
}
