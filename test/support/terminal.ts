import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { builtCli, until } from './plumbline';

/** The built command on a pseudo-terminal, on Linux. Without `answers`, nobody is there to ask. */
export async function onTerminal(args: string[], cwd: string, env, answers?: [prompt: string, answer: string][]) {
  const line = `stty cols 100 rows 40; "$NODE" "$CLI" ${args.join(' ')}${answers ? '' : ' < /dev/null'}`;
  const options = { cwd, env: { ...env, TERM: 'xterm', NODE: process.execPath, CLI: builtCli() } };
  const child = spawn('script', ['-qc', line, '/dev/null'], options);
  onTestFinished(() => void child.kill('SIGKILL'));
  const closed = once(child, 'close');
  let output = '';
  child.stdout.setEncoding('utf8').on('data', (text) => (output += text));
  let answered = 0;
  for (const [prompt, answer] of answers ?? []) {
    await until(() => child.exitCode !== null || output.includes(prompt, answered));
    if (child.exitCode !== null) throw new Error(`It never asked "${prompt}":\n${output}`);
    answered = output.length;
    child.stdin.write(`${answer}\r`);
  }
  await closed;
  return output;
}
