import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { commandLineOf } from '../../../src/core/hooks/command-text';
import { ownEntries, wantedGroups, withGroups } from '../../../src/core/hooks/entries';
import type { Installer } from '../../../src/core/hooks/hook-command';
import { installHooks, uninstallHooks, upgradeHooks } from '../../../src/core/hooks/install';
import { hooksStatus } from '../../../src/core/hooks/status';
import { parseJson, type JsonObject } from '../../../src/core/store/json';
import { decode } from '../../../src/core/text/decode';
import { Repository, temporaryFolder } from '../../support/repository';

const LOCAL = '.claude/settings.local.json';
const THEIRS = { matcher: 'startup', hooks: [{ type: 'command', command: 'echo café' }] };
const SETTINGS = { model: 'opus', hooks: { SessionStart: [THEIRS] }, permissions: { allow: ['Bash(ls *)'] } };
const PRETTY = `${JSON.stringify(SETTINGS, undefined, 2)}\n`;

function setUp(settings?: string | Buffer, more: Partial<Installer> = {}) {
  const repository = new Repository().write(settings === undefined ? {} : { [LOCAL]: settings });
  const [dist, HOME] = [temporaryFolder('dist'), temporaryFolder('Some User')];
  for (const name of ['hook.cjs', 'plumbline.cjs']) writeFileSync(path.join(dist, name), '// built');
  const env = { HOME, PATH: temporaryFolder('empty') };
  const installer: Installer = {
    dist,
    env,
    runtime: { path: process.execPath, kind: 'node' },
    platform: 'linux',
    ...more,
  };
  return {
    repository,
    installer,
    env,
    bytes: () => readFileSync(repository.path(LOCAL)),
    install: (options = {}) => installHooks(repository.root, 'local', installer, options),
    uninstall: () => uninstallHooks(repository.root, 'local', env),
    status: () => hooksStatus(repository.root, env),
  };
}

describe('installing the hooks', () => {
  it.each<[string, string | Buffer]>([
    ['two spaces', PRETTY],
    ['one line', JSON.stringify(SETTINGS)],
    ['tabs and CRLF', JSON.stringify(SETTINGS, undefined, '\t').replaceAll('\n', '\r\n')],
    ['a BOM', `\uFEFF${PRETTY}`],
    ['UTF-16', Buffer.from(`\uFEFF${PRETTY}`, 'utf16le')],
    ['Windows-1252', iconv.encode(PRETTY, 'windows-1252')],
    ['comments', PRETTY.replace('}\n    ]', '} // mine\n    ] /* end */').replace('{', '{ // top')],
    ['trailing commas', PRETTY.replace('}\n    ]', '},\n    ],')],
  ])('keeps every other byte of a file with %s, and adds its own once', async (_, saved) => {
    const { install, uninstall, bytes } = setUp(saved);
    expect((await install()).changed).toBe(true);
    const once = bytes();
    const value = parseJson(LOCAL, decode(once)!) as typeof SETTINGS;
    expect(value).toMatchObject({ ...SETTINGS, hooks: { SessionStart: [THEIRS, {}] } });
    expect(ownEntries(value)).toHaveLength(5);
    expect((await install()).changed).toBe(false);
    expect(bytes()).toEqual(once);
    await uninstall();
    expect(bytes()).toEqual(Buffer.from(saved));
  });

  it('takes out of any settings exactly what it put in', () => {
    const groups = wantedGroups(
      { command: 'node', args: ['/h/.plumbline/hooks/hook.cjs'] },
      { stop: 'remind', checkpointEdits: true },
    );
    const edit = (text: string, wanted: typeof groups) =>
      withGroups({ file: LOCAL, text, value: parseJson(LOCAL, text) as JsonObject }, wanted);
    const hooks = fc.dictionary(fc.constantFrom('Stop', 'Setup'), fc.constantFrom([THEIRS], [null, THEIRS]), {
      minKeys: 1,
    });
    const settings = fc.record({ env: fc.jsonValue({ maxDepth: 2 }), hooks, z: fc.string() }, { requiredKeys: [] });
    const property = fc.property(settings, fc.constantFrom(0, 2, 4), (value, indent) => {
      const text = JSON.stringify(value, undefined, indent);
      const installed = edit(text, groups);
      expect(ownEntries(JSON.parse(installed))).toHaveLength(6);
      expect(edit(installed, [])).toBe(text);
    });
    fc.assert(property, { seed: 11, numRuns: 30 });
  });

  it('leaves a hook that the user has put into its group', async () => {
    const { repository, install, uninstall } = setUp();
    await install();
    const settings = repository.json(LOCAL);
    settings.hooks.Stop[0].hooks.push(THEIRS.hooks[0]);
    repository.write({ [LOCAL]: JSON.stringify(settings) });
    await uninstall();
    expect(repository.json(LOCAL)).toEqual({ hooks: { Stop: [{ hooks: THEIRS.hooks }] } });
  });

  it.each([
    ['{"model": "opus", "hooks": {', /settings\.local\.json:1: not valid JSON \(close brace expected/],
    ['[]', /one JSON object/],
    ['{"hooks": []}', /"hooks" should be an object/],
    ['{"hooks": {"Stop": {}}}', /"hooks.Stop" should be a list/],
  ])('does not write %s, and says why', async (saved, reason) => {
    const { install, bytes, env } = setUp(saved);
    await expect(install()).rejects.toThrow(reason);
    expect(bytes().toString()).toBe(saved);
    expect(existsSync(path.join(env.HOME, '.plumbline'))).toBe(false);
  });

  it('adds no hook to every tool call unless asked, and keeps the options that it is not given', async () => {
    const { repository, install, status } = setUp();
    await install();
    expect(Object.keys(repository.json(LOCAL).hooks).join()).not.toContain('ToolUse');
    await install({ checkpointEdits: true });
    await install({ stop: 'notice' });
    expect((await status()).installations).toMatchObject([{ stop: 'notice', checkpointEdits: true, faults: [] }]);
    expect(repository.git('status', '--porcelain')).toBe('');
  });

  it("writes the user's settings through a link, with their permissions", async () => {
    const { repository, installer, env } = setUp();
    const [real, link] = [
      path.join(temporaryFolder('dotfiles'), 'claude.json'),
      path.join(env.HOME, '.claude/settings.json'),
    ];
    writeFileSync(real, PRETTY);
    chmodSync(real, 0o600);
    mkdirSync(path.dirname(link));
    symlinkSync(real, link);
    await installHooks(repository.root, 'user', installer);
    expect([lstatSync(link).isSymbolicLink(), statSync(real).mode & 0o777]).toEqual([true, 0o600]);
    expect(readFileSync(real, 'utf8')).toContain('PreCompact');
  });

  it("does not follow a repository's link to settings elsewhere", async () => {
    const { repository, install } = setUp();
    symlinkSync(temporaryFolder(), repository.path('.claude'));
    await expect(install()).rejects.toThrow('leads out of the repository');
  });

  it("runs on the editor's own runtime where there is no node, or says why it cannot", async () => {
    const runtime = { path: '/opt/My Editor/code', kind: 'electron' } as const;
    const { repository, installer, install } = setUp(undefined, { runtime });
    await install();
    const upgraded = repository.read(LOCAL);
    const hook = repository.json(LOCAL).hooks.Stop[0].hooks[0];
    expect(hook).toEqual({
      type: 'command',
      timeout: 15,
      command: expect.stringMatching(
        /^\/usr\/bin\/env ELECTRON_RUN_AS_NODE=1 "\/opt\/My Editor\/code" ".*hook\.cjs" Stop$/,
      ),
    });
    // The form that version 0.2.0 wrote.
    const withArgs = (_, value) => (value?.command ? { ...value, ...commandLineOf(value.command) } : value);
    repository.write({ [LOCAL]: JSON.stringify(JSON.parse(upgraded), withArgs, 2) });
    await upgradeHooks(repository.root, installer.env);
    expect(repository.json(LOCAL)).toEqual(JSON.parse(upgraded));
    await expect(setUp(undefined, { runtime, platform: 'win32' }).install()).rejects.toThrow('need Node.js 20');
    await expect(installHooks(repository.root, 'project', installer)).rejects.toThrow('start "node" from PATH');
  });

  it('reports a missing program, and a setting that switches all hooks off', async () => {
    const { install, status, env } = setUp('{"disableAllHooks": true}');
    await install();
    rmSync(path.join(env.HOME, '.plumbline/hooks/hook.cjs'));
    expect(await status()).toMatchObject({
      installations: [{ faults: [expect.stringContaining('hook.cjs is missing')] }],
      problems: [{ message: expect.stringContaining('disableAllHooks') }],
    });
  });
});
