import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { glob } from 'tinyglobby';
import { parseOrUndefined } from '../../store/state';

const POLL_MS = 250;

/** Follows the record that Qwen keeps under `folder` while `running` lasts, and reads it to its end. */
export async function followConversationLog<T>(
  folder: string,
  running: Promise<T>,
  onRecord: (record: unknown) => void,
): Promise<T> {
  let file: string | undefined;
  let start = 0;
  async function readOn(): Promise<void> {
    file ??= (await glob('projects/*/chats/*.jsonl', { cwd: folder, absolute: true }))[0];
    if (!file) return;
    const added = await buffer(createReadStream(file, { start })).catch(() => Buffer.alloc(0));
    const whole = added.subarray(0, added.lastIndexOf('\n') + 1);
    start += whole.length;
    for (const line of whole.toString().split('\n')) if (line) onRecord(parseOrUndefined(line));
  }

  const ended = running.then(() => true);
  for (let last = false; !last; await readOn()) last = await Promise.race([ended, sleep(POLL_MS, false)]);
  return running;
}
