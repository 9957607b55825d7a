import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { glob } from 'tinyglobby';
import { field, listField, textField } from '../../store/json';
import { parseOrUndefined } from '../../store/state';
import type { Answer } from '../agent';
import { callLine } from '../transcript';

const REJECTED = /^(patch rejected|approval policy is|\w+ failed: .*Rejected\(|unsupported (custom tool )?call)/;
const FAILED = /^(Process exited with code|Exit code:) [1-9]/m;
// The sandbox does not say that it refused. The command only meets one of these errors.
const STOPPED = /read-only file system|operation not permitted|permission denied/i;
const PATCHED_FILE = /^\*\*\* (?:Add|Update|Delete) File: (.+)$/m;

/** No event names the model, and most refused calls have none. Its record of the conversation holds both. */
export async function readConversationLog(
  folder: string,
  cwd: string,
  thread = '',
): Promise<Pick<Answer, 'model' | 'denied'>> {
  if (!/^[\w-]+$/.test(thread)) return {};
  const [file] = await glob(`sessions/*/*/*/rollout-*-${thread}.jsonl`, { cwd: folder, absolute: true });
  if (!file) return {};
  const calls = new Map<string | undefined, string>();
  const denied: string[] = [];
  let model: string | undefined;
  for await (const line of createInterface({ input: createReadStream(file) })) {
    const record = parseOrUndefined(line);
    const payload = field(record, 'payload');
    const [type = '', id] = [textField(payload, 'type'), textField(payload, 'call_id')];
    if (field(record, 'type') === 'turn_context') model ??= textField(payload, 'model');
    if (type.endsWith('_call')) calls.set(id, describe(payload, cwd));
    if (type.endsWith('_call_output') && calls.has(id) && wasRefused(payload)) denied.push(calls.get(id)!);
  }
  return { model, denied };
}

function describe(call: unknown, cwd: string): string {
  const input = parseOrUndefined(textField(call, 'arguments') ?? '');
  const command = textField(input, 'cmd', 'command') ?? textField(call, 'input');
  const path = PATCHED_FILE.exec(command ?? '')?.[1];
  if (path) return callLine(cwd, 'Edit', { path });
  return command ? callLine(cwd, 'Run', { command }) : callLine(cwd, textField(call, 'name') ?? 'tool', input);
}

function wasRefused(result: unknown): boolean {
  const parts = listField(result, 'output').map((part) => textField(part, 'text'));
  const output = textField(result, 'output') ?? parts.join('\n');
  return REJECTED.test(output) || (FAILED.test(output) && STOPPED.test(output));
}
