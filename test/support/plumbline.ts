import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync } from 'node:fs';
import path from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { PROJECT } from '../../tools/cache';
import { startModelServer, type ModelRequest, type Script, type Scripted } from '../../tools/model-server';
import { emptyEnvironment, withClaude } from '../../tools/sandbox';
import { findingsIn, plainDeepDive } from '../../tools/tour/script';
import { canRunInProcess, runInProcess } from './in-process';
import { Repository, temporaryFolder } from './repository';
import { scriptedAgent } from './scripted-agent';

const CLI = path.join(PROJECT, 'dist/plumbline.cjs');

let copy: string | undefined;

/** The built command, copied for this test file so that a rebuild cannot take it away in the middle. */
export function builtCli() {
  if (!copy || !existsSync(copy)) copyFileSync(CLI, (copy = path.join(temporaryFolder('cli'), 'plumbline.cjs')));
  return copy;
}

/** Starts the built command. `done` resolves with all that it printed. */
export function startCli(args: string[], cwd: string, env: Record<string, string>) {
  const child = spawn(process.execPath, [builtCli(), ...args], { cwd, env, stdio: ['ignore', 'pipe', 'pipe'] });
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const)
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  const done = once(child, 'close').then(([code]) => withJson(args, { code, ...output }));
  return { child, done };
}

function withJson(args: string[], result) {
  return { ...result, json: args.includes('--json') && result.stdout ? JSON.parse(result.stdout) : undefined };
}

let isRealCli = false;

/** For the rest of this test, or in `beforeEach` for a file: every command is the built one, on the real Claude CLI. */
export function useRealCli() {
  isRealCli = true;
  onTestFinished(() => void (isRealCli = false));
}

/**
 * A repository and a scripted model, for one test. `start` is the built command on the real Claude CLI. `run` and
 * `json` work in this process with a scripted agent, unless `useRealCli` was called.
 */
export async function setUp(script: Script = model({}), repository = new Repository()) {
  const server = await startModelServer(script);
  onTestFinished(() => server.close());
  const env = withClaude(emptyEnvironment(temporaryFolder('sandbox')), server.url);
  const start = (...args: string[]) => startCli(args, repository.root, env);
  const run = async (...args: string[]) =>
    isRealCli || !canRunInProcess()
      ? start(...args).done
      : withJson(args, await runInProcess(args, repository.root, env, scriptedAgent(server)));
  return {
    repository,
    server,
    env,
    start,
    run,
    json: (...args: string[]) => run(...args, '--json'),
    /** The steps that the model was asked for since the last time this was called, each once per conversation. */
    takeSteps: () => server.requests.splice(0).flatMap(({ step, turn }) => (turn === 0 ? [step] : [])),
  };
}

/** Waits for something to happen, however slow the machine. */
export function until(condition: () => unknown) {
  return vi.waitUntil(condition, { timeout: 60_000, interval: 10 });
}

export function reported(title: string, severity: string, file: string | null, snippet: string | null, more = {}) {
  return {
    title,
    severity,
    category: 'correctness',
    description: title,
    file,
    snippet,
    recommendation: 'Mend it.',
    impact: 'Users are hurt.',
    ...more,
  };
}

interface Behaviour {
  /** By dimension. */
  findings?: Record<string, object[]>;
  challenge?: (title: string) => object;
  recheck?: (title: string) => object;
  deepDive?: (title: string) => object;
  /** Overrides all else where it returns something. */
  except?: (request: ModelRequest) => Scripted | undefined | false;
}

/** A model that reports these findings, confirms them, and leaves their severity alone, unless told otherwise. */
export function model({ findings = {}, challenge, recheck, deepDive, except }: Behaviour): Script {
  return (request) => {
    const special = except?.(request);
    if (special) return special;
    const [step, subject] = request.step.split(' ');
    const judged = findingsIn(request);
    const verdicts = (verdict: string, decide = (_: string) => ({})) => ({
      verdicts: judged.map(({ id, title }) => ({ id, verdict, reason: 'Checked.', ...decide(title) })),
    });
    if (step === 'review/challenge') return { reply: verdicts('confirmed', challenge) };
    if (step === 'review/recheck') return { reply: verdicts('persists', recheck) };
    if (step === 'review/deep-dive')
      return { reply: { ...plainDeepDive(judged[0].severity), ...deepDive?.(judged[0].title) } };
    return { reply: { findings: findings[subject] ?? [] } };
  };
}
