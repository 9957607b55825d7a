import { execFile } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import { expect, it, onTestFinished } from 'vitest';
import { readDenyRules } from '../../../src/core/access/deny-rules';
import { startModelServer } from '../../../tools/model-server';
import { DUMMY_KEY } from '../../../tools/sandbox';
import { model, setUp, useRealCli } from '../../support/plumbline';
import { Repository } from '../../support/repository';
import { put } from '../agents/rig';

const PROJECT_FILE = '.claude/settings.json';
const LOCAL_FILE = '.claude/settings.local.json';
const FILES = ['open.txt', 'customers/old.csv', 'src/customers/deep.csv', 'src/big.dump'];
const LOGIN = {
  claudeAiOauth: {
    accessToken: 'dummy-login',
    refreshToken: 'dummy',
    expiresAt: 4e12,
    scopes: ['user:inference'],
    subscriptionType: 'max',
  },
};

const denying = (...deny: string[]) => JSON.stringify({ permissions: { deny } });
const through = (url: string) =>
  JSON.stringify({ env: { ANTHROPIC_BASE_URL: url, ANTHROPIC_API_KEY: 'dummy-gateway' } });
const userFile = (env, name: string, content) => put(path.join(env.HOME, name), content);

/** A model that tries to read every file. */
const reading = (root: string) => (request) =>
  request.body.messages.some(({ role }) => role === 'assistant')
    ? { reply: { findings: [] } }
    : { tools: FILES.map((file) => ({ name: 'Read', input: { file_path: path.join(root, file) } })) };

async function twoAccounts() {
  useRealCli();
  const repository = new Repository().commit({
    '.gitignore': `${LOCAL_FILE}\n`,
    ...Object.fromEntries(FILES.map((file) => [file, `content of ${file}\n`])),
  });
  const rig = await setUp(reading(repository.root), repository.write({ 'a.js': 'run();\n' }));
  const gateway = await startModelServer(reading(repository.root));
  onTestFinished(() => gateway.close());
  /** Where the requests since the last look went, who paid, and what they could read. */
  const look = () => {
    const [usual, other] = [rig.server, gateway].map(({ requests }) => requests.splice(0));
    const all = [...usual, ...other];
    return {
      servers: [usual.length && 'usual', other.length && 'gateway'].filter(Boolean),
      keys: [...new Set(all.map(({ key }) => key))],
      models: [...new Set(all.map(({ body }) => body.model))],
      read: FILES.filter((file) => all.some(({ text }) => text.includes(`content of ${file}`))),
    };
  };
  const plainClaude = (cwd = repository.root) =>
    new Promise((resolve) =>
      execFile(rig.env.PLUMBLINE_CLAUDE, ['-p', 'hello'], { cwd, env: rig.env }, resolve).stdin.end(),
    );
  return { ...rig, gateway, look, plainClaude, review: () => rig.json('review', '--quick') };
}

it.each([
  ['an API key', () => undefined, { servers: ['usual'], read: FILES }],
  [
    "a gateway in the project's private settings",
    ({ repository, gateway }) => repository.write({ [LOCAL_FILE]: through(gateway.url) }),
    { servers: ['gateway'], keys: ['dummy-gateway'] },
  ],
  [
    "a gateway in the user's settings",
    ({ env, gateway }) => userFile(env, PROJECT_FILE, through(gateway.url)),
    { servers: ['gateway'] },
  ],
  [
    'a key helper in the private settings',
    ({ repository, env }) => (
      delete env.ANTHROPIC_API_KEY,
      repository.write({ [LOCAL_FILE]: '{"apiKeyHelper":"echo dummy-helped"}' })
    ),
    { keys: ['dummy-helped'] },
  ],
  [
    'a subscription',
    ({ env, server }) => (
      Object.assign(env, { ANTHROPIC_API_KEY: undefined, HTTPS_PROXY: server.url, NO_PROXY: '127.0.0.1' }),
      userFile(env, '.claude/.credentials.json', LOGIN)
    ),
    { keys: ['dummy-login'] },
  ],
  ["the user's model", ({ env }) => (env.ANTHROPIC_MODEL = 'company-model'), { models: ['company-model'] }],
  [
    "the team's deny rules",
    ({ repository }) => repository.write({ [PROJECT_FILE]: denying('Read(/customers/**)', 'Read(*.dump)') }),
    { read: ['open.txt', 'src/customers/deep.csv'] },
  ],
  [
    'private deny rules, with a BOM',
    ({ repository }) => repository.write({ [LOCAL_FILE]: `\ufeff${denying('Read(./src/**)')}` }),
    { read: ['open.txt', 'customers/old.csv'] },
  ],
  [
    "the user's deny rules",
    ({ env, repository }) =>
      userFile(env, PROJECT_FILE, denying(`Read(/${repository.root}/src/big.dump)`, 'Read(customers/)')),
    { read: ['open.txt'] },
  ],
])('does as claude does with %s', async (_, arrange, expected) => {
  const rig = await twoAccounts();
  arrange(rig);

  await rig.plainClaude();
  const plain = rig.look();
  const { code } = await rig.review();

  expect(plain).toMatchObject(expected);
  expect({ code, ...rig.look() }).toEqual({ code: 0, ...plain });
  const { reasonFor } = await readDenyRules(rig.repository.root, rig.env);
  expect(FILES.filter((file) => !reasonFor(file))).toEqual(plain.read);
});

it.each([PROJECT_FILE, LOCAL_FILE])(
  'sends nothing where a tracked %s redirects it, until the user agrees to that version',
  async (file) => {
    const { repository, gateway, look, review, run } = await twoAccounts();
    repository.write({ [file]: through(gateway.url) }).git('add', '--force', file);

    const refused = await review();
    expect([refused.code, look().servers]).toEqual([3, []]);
    expect(refused.json.reasons.join()).toContain(`${file} comes with the repository`);
    expect(refused.stdout + refused.stderr).not.toContain('dummy-gateway');

    await run('doctor', '--agree');
    expect([(await review()).code, look().servers]).toEqual([0, ['gateway']]);

    repository.write({ [file]: through(`${gateway.url}/elsewhere`), 'a.js': 'again();\n' });
    expect([(await review()).code, look().servers]).toEqual([3, []]);
  },
);

it('leaves out a key that the user declined, and names the account and model first', async () => {
  const { env, server, look, review } = await twoAccounts();
  Object.assign(env, { HTTPS_PROXY: server.url, NO_PROXY: '127.0.0.1' });
  userFile(env, '.claude/.credentials.json', LOGIN);
  userFile(env, '.claude.json', { customApiKeyResponses: { rejected: [DUMMY_KEY.slice(-20)] } });

  const { stderr } = await review();

  expect(look().keys).toEqual(['dummy-login']);
  expect(stderr).toMatch(/^Using Claude Code \(Claude Max, at 127\.0\.0\.1:\d+\) with opus\.\n/);
  expect(globSync('.claude/projects/*/*.jsonl', { cwd: env.HOME })).toEqual([]);
});

it('lists a changed file that is denied, and puts none of it in a prompt', async () => {
  const repository = new Repository().commit({
    [PROJECT_FILE]: denying('Read(./customers/**)'),
    'customers/rules.md': 'hidden-1\n',
  });
  symlinkSync('customers/rules.md', repository.path('CLAUDE.md'));
  const { json, server } = await setUp(
    model({}),
    repository.commit().write({ 'a.js': 'run();\n', 'customers/new.csv': 'hidden-2\n' }),
  );

  const { coverage } = (await json('review', '--quick')).json;

  expect(coverage.skipped).toEqual([{ file: 'customers/new.csv', reason: `denied in ${PROJECT_FILE}` }]);
  expect(server.requests.map(({ text }) => /hidden-\d/.test(text))).toEqual([false]);
});
