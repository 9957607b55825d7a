import { cpSync, existsSync, readdirSync } from 'node:fs';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import spawn from 'cross-spawn';
import { beforeAll, expect, it } from 'vitest';
import { PROJECT } from '../../../tools/cache';
import { outerEnvironment } from '../../support/isolate';
import { model, setUp } from '../../support/plumbline';
import { Repository, temporaryFolder } from '../../support/repository';
import { FIND_ONLY, INJECTION, shop } from '../review/shop';

const WINDOWS = process.platform === 'win32';
const INSTALL_MS = 600_000;

let checkout: Repository;

// What a clone of this checkout would hold, with its uncommitted edits: no node_modules, and no build.
beforeAll(() => {
  checkout = new Repository(temporaryFolder('checkout'));
  const listed = execFileSync('git', ['-c', 'safe.directory=*', 'ls-files', '-zco', '--exclude-standard'], {
    cwd: PROJECT,
    encoding: 'utf8',
  });
  for (const file of listed.split('\0').filter((name) => name && existsSync(path.join(PROJECT, name))))
    cpSync(path.join(PROJECT, file), checkout.path(file));
  checkout.commit();
});

async function run(command: string, args: string[], cwd: string, env) {
  const child = spawn(command, args, { cwd, env, stdio: ['ignore', 'pipe', 'pipe'] });
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  return { code, stdout, stderr };
}

async function npm(cwd: string, ...args: string[]) {
  // Nothing of the npm that runs the tests, whose settings would pass for this one's.
  const own = Object.entries(outerEnvironment).filter(
    ([name]) => !/^npm_(?!config_(registry|cache|userconfig)$)/.test(name),
  );
  const env = { ...Object.fromEntries(own), npm_config_prefer_offline: 'true' };
  const { code, stdout, stderr } = await run('npm', args, cwd, env);
  expect(code, stderr).toBe(0);
  return stdout.trim().split('\n').at(-1);
}

async function expectToReviewWhenInstalled(spec: string) {
  const prefix = temporaryFolder('prefix');
  await npm(temporaryFolder(), 'install', '--global', '--prefix', prefix, spec);
  const installed = path.join(prefix, WINDOWS ? '' : 'lib', 'node_modules/plumbline');
  expect(readdirSync(installed).sort()).toEqual(['LICENSE', 'README.md', 'dist', 'package.json']);
  expect(readdirSync(path.join(installed, 'dist'))).toEqual(
    expect.arrayContaining(['THIRD-PARTY-NOTICES.txt', 'hook.cjs', 'plumbline.cjs']),
  );

  const { env, repository } = await setUp(model({ findings: { security: [INJECTION] } }), shop());
  const review = await run(path.join(prefix, WINDOWS ? '' : 'bin', 'plumbline'), FIND_ONLY, repository.root, env);
  expect(review).toMatchObject({ code: 1, stdout: expect.stringContaining('orders.js:22') });
}

it('installs from a git URL, and reviews a change', { timeout: INSTALL_MS }, async () => {
  await expectToReviewWhenInstalled(`git+${pathToFileURL(checkout.root).href}`);
});

it('packs from a fresh clone, installs from that archive, and reviews a change', { timeout: INSTALL_MS }, async () => {
  await expectToReviewWhenInstalled(checkout.path(await npm(checkout.root, 'pack')));
});
