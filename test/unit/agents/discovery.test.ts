import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { discover } from '../../../src/core/agents/discovery';
import { temporaryFolder } from '../../support/repository';
import { program } from './programs';

function machine() {
  const root = temporaryFolder('machine');
  const at = (file: string) => path.join(root, file);
  const env = { HOME: at('home'), PATH: at('bin'), PLUMBLINE_SYSTEM_FOLDERS: at('system'), SHELL: program(at('sh')) };
  return { at, env, install: (file: string) => program(at(file)) };
}

const found = (file: string, via: unknown) => ({ kind: 'found', executable: { path: file }, via });

afterEach(() => vi.useRealTimers());

describe.skipIf(process.platform === 'win32')('discovery', () => {
  it('prefers the setting to the variable, and the variable to PATH', async () => {
    const { env, install } = machine();
    const onPath = install('bin/codex');
    const withVariable = { ...env, PLUMBLINE_CODEX: install('named/codex') };
    const setting = install('home/my tools/codex');

    expect(await discover('codex', { env })).toMatchObject(found(onPath, 'PATH'));
    expect(await discover('codex', { env: withVariable })).toMatchObject(
      found(withVariable.PLUMBLINE_CODEX, 'PLUMBLINE_CODEX'),
    );
    expect(await discover('codex', { env: withVariable, setting: ' ~/my tools/codex ' })).toMatchObject(
      found(setting, 'the setting plumbline.codexPath'),
    );
  });

  it('does not run another copy when the setting is wrong', async () => {
    const { env, install, at } = machine();
    install('bin/claude');
    expect(await discover('claude', { env, setting: at('gone') })).toEqual({
      kind: 'missing',
      tried: [`the setting plumbline.claudePath: ${at('gone')}`],
    });
  });

  it.each(['home/.local/bin', 'home/.volta/bin', 'system'])('finds an install in %s', async (folder) => {
    const { env, install } = machine();
    const file = install(`${folder}/claude`);
    expect(await discover('claude', { env })).toMatchObject(found(file, 'the usual install folders'));
  });

  it("takes nvm's newest Node, and puts it first on the child's PATH", async () => {
    const { env, install } = machine();
    install('home/.nvm/versions/node/v9.11.2/bin/gemini');
    const file = install('home/.nvm/versions/node/v22.1.0/bin/gemini');

    const discovery = await discover('gemini', { env });

    expect(discovery).toHaveProperty('executable.path', file);
    expect(discovery.kind === 'found' && discovery.executable.env.PATH!.split(':')[0]).toBe(path.dirname(file));
  });

  it('passes over a file that cannot be run', async () => {
    const { env, install, at } = machine();
    install('bin/other');
    writeFileSync(at('bin/qwen'), '');
    expect(await discover('qwen', { env })).toMatchObject({ kind: 'missing' });
  });

  it("passes over the repository's folders and relative ones, also for the child", async () => {
    const { env, install, at } = machine();
    const inRepository = path.dirname(install('repo/node_modules/.bin/claude'));
    const own = install('bin/claude');
    const PATH = [inRepository, path.relative(process.cwd(), inRepository), env.PATH].join(':');

    const discovery = await discover('claude', { env: { ...env, PATH }, repository: at('repo') });

    expect(discovery).toHaveProperty('executable.path', own);
    expect(discovery).toHaveProperty('executable.env.PATH', expect.not.stringContaining('node_modules'));
  });

  it('still looks in the home folder when that is the repository', async () => {
    const { env, install, at } = machine();
    const file = install('home/bin/claude');
    const search = { env: { ...env, PATH: at('home/bin') }, repository: env.HOME };
    expect(await discover('claude', search)).toMatchObject(found(file, 'PATH'));
  });

  it('asks a login shell last, once for all agents, and ignores what its profile prints', async () => {
    const { env, install, at } = machine();
    const [claude, qwen] = [install('odd/claude'), install('odd/qwen')];
    const profile = `[ -e ${at('asked')} ] && exit; : > ${at('asked')}; printf Welcome; PATH=${at('odd')}:/usr/bin`;
    program(env.SHELL, `${profile}; export PATH; eval "$2"`);

    expect(await discover('claude', { env })).toMatchObject(found(claude, `a login shell (${env.SHELL})`));
    expect(await discover('qwen', { env })).toHaveProperty('executable.path', qwen);
  });

  it('gives up on a login shell that hangs, and lists all that it tried', async () => {
    const { env, at } = machine();
    program(env.SHELL, `: > ${at('started')}; exec /bin/sleep 600`);
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });

    const discovery = discover('claude', { env });
    await vi.waitUntil(() => existsSync(at('started')), { timeout: 15_000, interval: 5 });
    vi.advanceTimersByTime(5000);

    expect(await discovery).toEqual({
      kind: 'missing',
      tried: [
        'the setting plumbline.claudePath and PLUMBLINE_CLAUDE: not set',
        `PATH: ${env.PATH}`,
        expect.stringMatching(/^the usual install folders: .*\.local\/bin, .*system$/),
        "Claude Code's editor extension: none",
        `a login shell (${env.SHELL}): no answer within 5 s`,
      ],
    });
  });
});

it("finds the newest copy inside Claude Code's editor extension", async () => {
  const home = temporaryFolder();
  const copy = (editor: string, version: string) => {
    const file = path.join(
      home,
      editor,
      `extensions/anthropic.claude-code-${version}-linux-x64/resources/native-binary/claude`,
    );
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, '', { mode: 0o755 });
    return file;
  };
  copy('.vscode', '2.1.99');
  const newest = copy('.cursor', '2.1.353');
  const found = await discover('claude', {
    env: { HOME: home, PATH: '', SHELL: '/bin/false', PLUMBLINE_SYSTEM_FOLDERS: '' },
  });
  expect(found).toMatchObject({ executable: { path: newest } });
});
