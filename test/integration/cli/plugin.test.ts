import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { globSync } from 'tinyglobby';
import { expect, it, onTestFinished } from 'vitest';
import manifest from '../../../package.json';
import { PROJECT } from '../../../tools/cache';
import { builtCli, model, setUp, until } from '../../support/plumbline';
import { INJECTION, shop } from '../review/shop';

const PLUGIN = path.join(PROJECT, 'plugin');
const SKILLS = ['collab', 'fix', 'plan', 'review', 'verify'];
const read = (file) => readFileSync(path.join(PLUGIN, file), 'utf8');

async function claude({ env, repository }, ...args: string[]) {
  return (await promisify(execFile)(env.PLUMBLINE_CLAUDE, args, { cwd: repository.root, env })).stdout;
}

it('is valid to Claude Code, as a plugin and as a marketplace', async () => {
  const rig = await setUp();
  for (const folder of [PLUGIN, PROJECT])
    expect(await claude(rig, 'plugin', 'validate', folder, '--strict')).toContain('Validation passed');
  expect(JSON.parse(read('.claude-plugin/plugin.json')).version).toBe(manifest.version);
});

it('has no hook to double the installed ones, and skills that name only flags that exist', async () => {
  const { run } = await setUp();
  expect(globSync('**', { cwd: PLUGIN, dot: true }).sort()).toEqual([
    '.claude-plugin/plugin.json',
    ...SKILLS.map((name) => `skills/${name}/SKILL.md`),
  ]);
  expect(read('.claude-plugin/plugin.json')).not.toContain('hooks');
  for (const name of SKILLS) {
    const skill = read(`skills/${name}/SKILL.md`);
    expect(skill).toContain('\ndisable-model-invocation: true\n');
    const { stdout: help } = await run(name, '--help');
    for (const flag of skill.replace('npm install --global', '').match(/--[a-z]+/g)) expect(help).toContain(flag);
  }
});

it.skipIf(process.platform === 'win32')('runs a review in the background of the real CLI, once installed', async () => {
  const reviewers = model({ findings: { security: [INJECTION] } });
  let release;
  const released = new Promise((resolve) => (release = resolve));
  const rig = await setUp(async (request) => {
    if (request.step) return released.then(() => reviewers(request));
    const { text, turn } = request;
    const [, flags, command] = /The user's arguments: (.*)\s+Run `(.*?)`/.exec(text) ?? [];
    const output = /<output-file>(.*)<\/output-file>/.exec(text)?.[1];
    if (command && !turn)
      return { tools: [{ name: 'Bash', input: { command: `${command} ${flags}`, run_in_background: true } }] };
    if (text.includes(INJECTION.title)) return { text: 'I have read the findings.' };
    return output ? { tools: [{ name: 'Read', input: { file_path: output } }] } : { text: 'It has started.' };
  }, shop());
  const { env, repository, server, json } = rig;
  symlinkSync(builtCli(), path.join(env.PATH.split(':')[0], 'plumbline'));
  await claude(rig, 'plugin', 'marketplace', 'add', PROJECT);
  await claude(rig, 'plugin', 'install', 'plumbline@plumbline');

  // With its input left open, it waits for a background command as it does for a person.
  const formats = ['--input-format', 'stream-json', '--output-format', 'stream-json', '--verbose'];
  const child = spawn(env.PLUMBLINE_CLAUDE, ['-p', ...formats], { cwd: repository.root, env });
  onTestFinished(() => void child.kill('SIGKILL'));
  let said = '';
  child.stdout.on('data', (text) => (said += text));
  const content = '/plumbline:review --dimensions security --no-challenge --max-iterations 0';
  child.stdin.write(`${JSON.stringify({ type: 'user', message: { role: 'user', content } })}\n`);

  await until(() => said.includes('It has started.') && server.requests.some(({ step }) => step));
  expect((await json('status')).json.run).toMatchObject({ workflow: 'review', state: 'running' });
  release();
  await until(() => said.includes('I have read the findings.'));
  child.stdin.end();
  await once(child, 'close');

  expect((await json('findings')).json.findings).toMatchObject([{ title: INJECTION.title, line: 22 }]);
  // The model is not told of the skills, so only the user can spend money with them.
  expect(server.requests[0].text).not.toContain('Plan a task with Plumbline');
});
