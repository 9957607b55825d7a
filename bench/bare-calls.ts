import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { DIMENSIONS } from '../src/core/config/review-settings';
import type { Rig } from './review-rig';

export interface RecordedCall {
  step: string;
  args: string[];
  env: Record<string, string>;
  prompt: string;
}

// Stands in front of the real CLI and keeps what it is given, with the files that last only for the call.
const RECORDER = `#!/usr/bin/env node
const fs = require('node:fs');
const { spawnSync } = require('node:child_process');
const { RECORDINGS, REAL_CLAUDE, ...env } = process.env;
const prompt = fs.readFileSync(0, 'utf8');
const args = process.argv.slice(2).map((arg, i) => {
  if (!arg.startsWith(env.TMPDIR)) return arg;
  const copy = RECORDINGS + '/' + process.pid + '-' + i;
  fs.copyFileSync(arg, copy);
  return copy;
});
const step = /^Step: (.+)$/m.exec(prompt)?.[1];
if (step) fs.writeFileSync(RECORDINGS + '/' + process.pid + '.json', JSON.stringify({ step, args, env, prompt }));
process.exitCode = spawnSync(REAL_CLAUDE, args, { env, input: prompt, stdio: ['pipe', 'inherit', 'inherit'] }).status;
`;

/** The exact CLI calls of one command, which is run for the purpose. */
export async function recordCalls(rig: Rig, command = ['review']): Promise<RecordedCall[]> {
  const folder = mkdtempSync(path.join(rig.folder, 'calls-'));
  const recorder = path.join(folder, 'claude.cjs');
  writeFileSync(recorder, RECORDER, { mode: 0o755 });
  if (command[0] === 'review') rig.forget();
  await rig.run(command, { PLUMBLINE_CLAUDE: recorder, REAL_CLAUDE: rig.env.PLUMBLINE_CLAUDE!, RECORDINGS: folder });
  return readdirSync(folder)
    .filter((name) => name.endsWith('.json'))
    .map((name) => JSON.parse(readFileSync(path.join(folder, name), 'utf8')) as RecordedCall);
}

/** Starts one call, with nothing of Plumbline around it. */
export function startCall(
  rig: Rig,
  { step, args, env, prompt }: RecordedCall,
): { answering: Promise<void>; done: Promise<void> } {
  const child = spawn(rig.env.PLUMBLINE_CLAUDE!, args, { cwd: rig.root, env, stdio: ['pipe', 'pipe', 'ignore'] });
  child.stdin.end(prompt);
  const lines = createInterface({ input: child.stdout });
  return {
    answering: new Promise((resolve) => lines.on('line', (line) => line.includes('"stream_event"') && resolve())),
    done: once(child, 'close').then(([code]) => {
      if (code !== 0) throw new Error(`${step} exited with ${code} when replayed.`);
    }),
  };
}

/**
 * Starts the calls and does nothing else. In Plumbline's order the first reviewer goes ahead until it is being
 * answered; `all-at-once` does not wait for that. The challenge follows, then the deep dives.
 */
export async function replay(rig: Rig, calls: RecordedCall[], order: 'same' | 'all-at-once'): Promise<void> {
  const start = (call: RecordedCall): ReturnType<typeof startCall> => startCall(rig, call);
  const named = (prefix: string): RecordedCall[] => calls.filter(({ step }) => step.startsWith(`review/${prefix}`));
  const [first, ...others] = DIMENSIONS.flatMap((dimension) => named(`find ${dimension}`));
  const leader = start(first!);
  if (order === 'same') await Promise.race([leader.answering, leader.done]);
  await Promise.all([leader, ...others.map(start)].map(({ done }) => done));
  for (const phase of ['challenge', 'deep-dive']) await Promise.all(named(phase).map((call) => start(call).done));
}
