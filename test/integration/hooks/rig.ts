import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished } from 'vitest';
import { PROJECT } from '../../../tools/cache';
import { startModelServer } from '../../../tools/model-server';
import { emptyEnvironment, withClaude } from '../../../tools/sandbox';
import { Repository, temporaryFolder } from '../../support/repository';

export const SETTINGS = '.claude/settings.local.json';

/** A repository whose hooks came from a Plumbline that has since been removed, as an update would. */
export async function withHooks(...flags: string[]) {
  const repository = new Repository().commit({ 'src/cart.js': 'export const total = 1;\n' });
  const server = await startModelServer(() => ({ text: 'Done for now.' }));
  onTestFinished(() => server.close());
  const env = withClaude(emptyEnvironment(temporaryFolder("Some User's $HOME")), server.url, repository.root);

  async function run(command: string, args: string[], input = '', variables = {}) {
    const child = spawn(command, args, { cwd: repository.root, env: { ...env, ...variables } });
    onTestFinished(() => void child.kill('SIGKILL'));
    child.stdin.on('error', () => undefined).end(input);
    const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
    return { stdout, stderr, code };
  }

  const dist = path.join(temporaryFolder('My Tools'), 'dist');
  mkdirSync(dist);
  for (const name of ['hook.cjs', 'plumbline.cjs'])
    copyFileSync(path.join(PROJECT, 'dist', name), path.join(dist, name));
  const installed = await run(process.execPath, [
    path.join(dist, 'plumbline.cjs'),
    'hooks',
    'install',
    '--json',
    ...flags,
  ]);
  expect(installed).toMatchObject({ code: 0, stderr: '' });
  rmSync(dist, { recursive: true });
  const { hooks } = JSON.parse(readFileSync(JSON.parse(installed.stdout).file, 'utf8'));
  const home = (name: string) => path.join(env.HOME, '.plumbline/hooks', name);
  const plumbline = (args: string[], input?: string) => run(process.execPath, [home('plumbline.cjs'), ...args], input);

  /** Starts a hook as its entry says. A string is sent as it is. */
  async function hook(event: string, payload: object | string = {}, variables = {}) {
    const { command } = hooks[event][0].hooks[0];
    const common = { session_id: 'a', cwd: repository.root, hook_event_name: event };
    const input = typeof payload === 'string' ? payload : JSON.stringify({ ...common, ...payload });
    const { code, stdout, stderr } = await run('sh', ['-c', command], input, variables);
    expect(code).toBe(0);
    const reply = JSON.parse(stdout || '{}');
    return { stdout, stderr, toModel: reply.hookSpecificOutput?.additionalContext, toUser: reply.systemMessage };
  }

  const json = async (...args: string[]) => JSON.parse((await plumbline([...args, '--json'])).stdout);
  return {
    repository,
    server,
    env,
    run,
    hook,
    home,
    plumbline,
    json,
    say: (prompt: string, session_id = 'a') => hook('UserPromptSubmit', { prompt, session_id }),
    faults: () =>
      existsSync(home('faults.log')) ? readFileSync(home('faults.log'), 'utf8').trimEnd().split('\n') : [],
    /** The real Claude CLI. Gives the text of each request that the model got. */
    async claude(prompt: string, args: string[] = [], variables = {}) {
      expect(await run(env.PLUMBLINE_CLAUDE, ['-p', ...args], prompt, variables)).toMatchObject({ code: 0 });
      return server.requests.splice(0).map((request) => request.text);
    },
  };
}

export function workflowSession(id: string, tasks: Record<string, string>, status = 'active') {
  const folder = `.workflow/active/${id}`;
  return Object.fromEntries([
    [
      `${folder}/workflow-session.json`,
      JSON.stringify({ session_id: id, project: 'Partial refunds for orders', status }),
    ],
    ...Object.entries(tasks).map(([title, status], at) => [
      `${folder}/.task/IMPL-${at + 1}.json`,
      JSON.stringify({ id: `IMPL-${at + 1}`, title, status }),
    ]),
  ]);
}
