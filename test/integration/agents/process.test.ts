import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { build } from 'esbuild';
import { describe, expect, it, onTestFinished } from 'vitest';
import { explainEnding } from '../../../src/core/agents/cli-process';
import { runProcess, type ProcessRequest } from '../../../src/core/process/run-process';
import { temporaryFolder } from '../../support/repository';
import { isRunning } from './processes';

const node = { path: process.execPath, env: {} };

/** A child and a grandchild that ignore SIGTERM. Both ids are printed once both are ready. */
function stubborn({ detached = false, childExits = false }) {
  const stay = "process.on('SIGTERM', () => {}); setTimeout(() => {}, 120_000);";
  const grandchild = `${stay} console.log(process.ppid, process.pid); process.send('ready');`;
  const options = { detached, stdio: ['ignore', 'inherit', 'inherit', 'ipc'] };
  return `${stay} require('child_process')
    .spawn(process.execPath, ['-e', ${JSON.stringify(grandchild)}], ${JSON.stringify(options)})
    .on('message', () => ${childExits} && process.exit(0));`;
}

function run(script: string, request: Partial<ProcessRequest>) {
  return runProcess(node, {
    args: ['-e', script],
    cwd: temporaryFolder(),
    timeoutMs: 150_000,
    onLine() {},
    ...request,
  });
}

async function expectEnded(printed: string) {
  const pids = printed.trim().split(' ').map(Number);
  expect(pids).toEqual([expect.toSatisfy(Boolean), expect.toSatisfy(Boolean)]);
  await expect.poll(() => pids.filter(isRunning), { timeout: 60_000 }).toEqual([]);
}

describe.skipIf(process.platform === 'win32')('a child and a grandchild that ignore SIGTERM', () => {
  it.each([false, true])('end on cancel (grandchild in a group of its own: %s)', async (detached) => {
    const controller = new AbortController();
    let printed = '';
    const onLine = (line: string) => {
      printed = line;
      controller.abort();
    };
    expect(await run(stubborn({ detached }), { signal: controller.signal, onLine })).toMatchObject({
      kind: 'cancelled',
    });
    await expectEnded(printed);
  });

  it('do not outlive a child that finishes', async () => {
    let printed = '';
    const ending = await run(stubborn({ childExits: true }), { onLine: (line) => (printed = line) });
    expect(ending).toMatchObject({ kind: 'exited', code: 0 });
    await expectEnded(printed);
  });

  it('end when Plumbline itself is killed with SIGKILL', async () => {
    const outfile = path.join(temporaryFolder(), 'parent.cjs');
    const request = { args: ['-e', stubborn({})], cwd: temporaryFolder(), timeoutMs: 150_000 };
    const contents = `import { runProcess } from '../../../src/core/process/run-process';
      runProcess(${JSON.stringify(node)}, { ...${JSON.stringify(request)}, onLine: console.log });`;
    await build({ stdin: { contents, resolveDir: import.meta.dirname }, bundle: true, platform: 'node', outfile });
    const parent = spawn(process.execPath, [outfile], { env: {}, stdio: ['ignore', 'pipe', 'inherit'] });
    onTestFinished(() => void parent.kill('SIGKILL'));

    const [printed] = await once(parent.stdout, 'data');
    parent.kill('SIGKILL');

    await expectEnded(String(printed));
  });
});

describe('output', () => {
  it('loses a line of 100 MB, says so, and keeps the lines around it', async () => {
    const lines: string[] = [];
    const script = "console.log('before'); console.log('x'.repeat(100 * 2 ** 20)); process.stdout.write('after');";

    const ending = await run(script, { onLine: (line) => lines.push(line.slice(0, 20)) });

    expect(lines).toEqual(['before', 'after']);
    expect(explainEnding('Agent', ending).failure.message).toBe('Agent printed a line of over 8 MB and no result.');
  });

  it('keeps characters whole across chunks', async () => {
    const lines: string[] = [];
    await run("console.log('漢'.repeat(100_000))", { onLine: (line) => lines.push(line) });
    expect(lines).toEqual(['漢'.repeat(100_000)]);
  });
});

describe('a program', () => {
  it('that exits without reading its input is explained by its last words', async () => {
    const ending = await run("console.error('Unknown flag'); process.exit(2)", { input: 'x'.repeat(2 ** 20) });
    expect(explainEnding('Agent', ending).failure).toEqual({
      kind: 'crashed',
      message: 'Agent exited with code 2 and gave no result. Unknown flag',
    });
  });

  it('that cannot be started is an ending, not an exception', async () => {
    const cwd = temporaryFolder();
    const missing = { path: path.join(cwd, 'gone'), env: {} };
    expect(await runProcess(missing, { args: [], cwd, timeoutMs: 150_000, onLine() {} })).toMatchObject({
      kind: 'unstartable',
      reason: expect.stringContaining('ENOENT'),
    });
  });
});
