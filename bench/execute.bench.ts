import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import type { Script } from '../tools/model-server';
import { atLeast, seconds, shown, times, type Figure } from './figure';
import { modules, withRig } from './review-rig';

const MODEL_MS = 10_000;
const IDS = ['T1', 'T2', 'T3', 'T4', 'T5'];

const fileOf = (id: string): string => `src/${id}.js`;

/** Takes its time over the edit, and then reports at once. */
const model: Script = ({ step, turn }) => {
  const id = step.split(' ')[1] ?? '';
  if (turn > 0) return { reply: { status: 'completed', summary: `Wrote ${fileOf(id)}.` } };
  return { delayMs: MODEL_MS, tools: [{ name: 'Write', input: { file_path: fileOf(id), content: id } }] };
};

/** From starting the command to its exit, in a fresh repository. */
function timeExecution(...flags: string[]): Promise<number> {
  const tasks = IDS.map((id) => ({ id, title: `Write ${fileOf(id)}`, file: fileOf(id) }));
  const files = { ...modules(20, 20), 'plan.json': JSON.stringify({ summary: 'Five modules.', tasks }) };
  return withRig(files, async ({ folder, root, env, server }) => {
    server.script = model;
    const args = [path.join(folder, 'plumbline.cjs'), 'execute', 'plan.json', '--yes', ...flags];
    const started = performance.now();
    await promisify(execFile)(process.execPath, args, { cwd: root, env });
    const elapsed = performance.now() - started;
    const wrong = IDS.find((id) => readFileSync(path.join(root, fileOf(id)), 'utf8') !== id);
    if (wrong) throw new Error(`${wrong} did not write its file.`);
    return elapsed;
  });
}

export async function measure(): Promise<Figure[]> {
  const inTurn = await timeExecution('--concurrency', '1');
  const inParallel = await timeExecution();
  return [
    shown('five independent tasks in turn, 10 s model', inTurn, seconds),
    shown('the same in parallel', inParallel, seconds),
    atLeast('speed-up', inTurn / inParallel, 3, times),
  ];
}
