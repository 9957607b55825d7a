import { existsSync, readSync, writeSync } from 'node:fs';
import path from 'node:path';
import { codeOf } from '../errors';
import { isConversationId } from '../mode-state/active-modes';
import { parseObject } from '../store/small-files';
import { eventNamed, type Handlers, type HookEvent, type HookReply } from './events';
import { logFault } from './fault-log';

const MAX_PAYLOAD_BYTES = 32 * 1024 * 1024;
const CHUNK_BYTES = 64 * 1024;

/** Reads a payload from stdin and prints the reply. It never throws: any exit code but 0 would trouble the user. */
export async function answerHook(handlers: Handlers, [name, ...args]: string[], env: NodeJS.ProcessEnv): Promise<void> {
  let where = name ?? 'hook';
  async function attempt<T>(work: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      return void logFault(env, where, error);
    }
  }
  await attempt(async () => {
    const event = eventNamed(name);
    const handler = event && handlers[event];
    if (!handler) throw new Error(`Plumbline has no such hook. It has ${Object.keys(handlers).join(', ')}.`);
    const payload = parseObject(readInput());
    if (env.PLUMBLINE_HEADLESS) return;
    if (!payload) throw new Error('The payload is not a JSON object.');
    const session = payload.session_id ?? payload.sessionId;
    if (!isConversationId(session)) throw new Error('The payload has no valid session_id.');
    // The payload's folder follows the agent's `cd`, perhaps into another repository.
    const folder = path.resolve(env.CLAUDE_PROJECT_DIR || (typeof payload.cwd === 'string' ? payload.cwd : '.'));
    if (!existsSync(folder)) throw new Error(`${folder} does not exist.`);
    const repository = repositoryAround(folder);
    const root = repository ?? folder;
    where = `${event} in ${root}`;
    print(
      event,
      await handler({ event, root, isRepository: !!repository, conversation: session, payload, args, env, attempt }),
    );
  });
}

function repositoryAround(folder: string): string | undefined {
  if (existsSync(path.join(folder, '.git'))) return folder;
  return folder === path.dirname(folder) ? undefined : repositoryAround(path.dirname(folder));
}

// Setting up process.stdin and process.stdout takes longer than all else that a hook does.
function readInput(): Buffer {
  const chunks: Buffer[] = [];
  for (let size = 0; size <= MAX_PAYLOAD_BYTES;) {
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    const read = patiently(() => readSync(0, chunk));
    if (!read) return Buffer.concat(chunks);
    chunks.push(chunk.subarray(0, read));
    size += read;
  }
  throw new Error('The payload is larger than the limit of 32 MB.');
}

function print(hookEventName: HookEvent, { toModel = [], toUser = [] }: HookReply): void {
  if (!toModel.length && !toUser.length) return;
  // No other form reaches the model from every event.
  const reply = {
    hookSpecificOutput: toModel.length ? { hookEventName, additionalContext: toModel.join('\n') } : undefined,
    systemMessage: toUser.join('\n') || undefined,
  };
  const bytes = Buffer.from(`${JSON.stringify(reply)}\n`);
  for (let written = 0; written < bytes.length;) written += patiently(() => writeSync(1, bytes, written));
}

/** A pipe may be non-blocking, and on Windows its end is an error. */
function patiently(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (codeOf(error) === 'EOF') return 0;
      if (codeOf(error) !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}
