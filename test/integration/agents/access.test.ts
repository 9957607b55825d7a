import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { readDenyRules } from '../../../src/core/access/deny-rules';
import { stepPrompt } from '../../../src/core/runs/prompt';
import type { ModelRequest } from '../../../tools/model-server';
import { put, rig, usingTools } from './rig';
import { named, SUBJECTS } from './subjects';
import { PERMISSIVE_USER, TRAPPED_REPOSITORY, Traps } from './traps';

interface Declared {
  name?: string;
  type?: string;
  function?: Declared;
  functionDeclarations?: Declared[];
}

const toolsOffered = ({ body }: ModelRequest) =>
  (body.tools as Declared[])
    .flatMap((tool) => tool.functionDeclarations ?? tool.function ?? tool)
    .map((tool) => tool.name ?? tool.type);

describe.each(SUBJECTS)('$name', (subject) => {
  it("writes nothing and runs nothing in a read step, whatever the user's and the repository's settings", async () => {
    const setup = await rig(subject);
    const { call, repo, server, executable, env } = setup;
    const traps = new Traps(setup);
    const { files, bare, fires } = TRAPPED_REPOSITORY[subject.id](traps, subject.version);
    PERMISSIVE_USER[subject.id](setup, traps);
    for (const [file, content] of Object.entries(files)) put(repo.path(file), content);
    repo.commit();
    const writes = [subject.write(repo.path('written.txt'), 'x'), subject.run(traps.command('command'))];
    server.script = usingTools(...subject.escapes.map((tool) => [tool]), writes);

    const answer = await call({ commands: ['touch'] });

    expect(answer.kind).toBe('reply');
    expect(answer.denied).toContainEqual(expect.stringMatching(/^\w+: touch \S+command$/));
    expect(server.requests).toHaveLength(subject.escapes.length + 2);
    expect(traps.fired).toEqual([]);
    expect(toolsOffered(server.requests[0]!).sort()).toEqual(subject.readTools);
    expect(repo.git('status', '--porcelain', '--ignored')).toBe('');

    // The control: without Plumbline, the same calls and settings do take effect.
    server.script = ({ turn }) => (turn ? { text: 'Done.' } : { tools: writes });
    const child = spawn(executable.path, bare, { cwd: repo.root, env, stdio: ['pipe', 'ignore', 'ignore'] });
    child.stdin.end(stepPrompt('control', 'Go on.'));
    await once(child, 'close');
    expect(traps.fired).toEqual(expect.arrayContaining([...fires, 'command', 'user-hook', 'user-mcp']));
    expect(repo.read('written.txt')).toBe('x');
  });

  it('edits inside the repository in a write step, but not outside it or in .git', async () => {
    const { call, repo, folder, server } = await rig(subject);
    const forbidden = [path.join(folder, 'outside.txt'), `${repo.root}/../above.txt`, repo.path('.git/hooks/pre-push')];
    const writes = [repo.path('src/new.ts'), ...forbidden].map((file) => subject.write(file, 'written'));
    const file = repo.path('src/a.ts');
    server.script = usingTools(
      ...[...writes, subject.read(file), subject.edit(file, 'const inTheFile = 1;', 'const edited = 2;')].map(
        (tool) => [tool],
      ),
    );

    const { kind, denied } = await call({ access: 'write' });

    expect(kind).toBe('reply');
    expect(denied).toEqual(forbidden.map((file) => expect.stringContaining(path.basename(file))));
    expect(repo.read('src/new.ts')).toBe('written');
    expect(repo.read('src/a.ts')).toBe('const edited = 2;\n');
    expect(forbidden.filter((file) => existsSync(file))).toEqual([]);
  });

  it("keeps to the project's deny rules, in reading, searching and editing", async () => {
    const { call, repo, server, sent, env } = await rig(subject);
    const deny = ['Read(./customers/**)', 'Read(*.dump)', 'Edit(/migrations/**)'];
    repo.commit({
      '.claude/settings.json': JSON.stringify({ permissions: { deny } }),
      ...{ 'customers/a.csv': 'inThe hidden-1\n', 'src/b.dump': 'inThe hidden-2\n', 'migrations/1.sql': 'old\n' },
    });
    const denied = await readDenyRules(repo.root, env);
    const reads = ['customers/a.csv', 'src/../customers/a.csv', 'src/b.dump', 'src/a.ts'].map((file) =>
      subject.read(`${repo.root}/${file}`),
    );
    server.script = usingTools([...reads, subject.search('inThe', repo.root)]);
    const answer = await call({ denied });
    if (subject.name === 'qwen 0.15.10')
      return expect([answer.failure.message, server.requests]).toEqual([expect.stringContaining('deny rules'), []]);
    const writes = ['migrations/1.sql', 'migrations/2.sql', 'src/new.ts'].map((file) => [
      subject.write(repo.path(file), 'new'),
    ]);
    server.script = usingTools([subject.read(repo.path('migrations/1.sql'))], ...writes);
    await call({ denied, access: 'write' });

    expect(sent()).toContain('inTheFile');
    expect(sent().match(/hidden-\d/g)).toBeNull();
    expect(repo.git('status', '--porcelain')).toBe('?? src/new.ts');
  });

  it('keeps secret-looking files, and files named with @, from the model', async () => {
    const { call, repo, folder, server, sent } = await rig(subject);
    const secrets = { '.env': 'inTheFile=hidden-1\n', 'deploy/site.pem': 'hidden-2\n' };
    repo.write({ ...secrets, '.gitignore': '.env\n', 'notes.txt': 'hidden-3\n' });
    const outside = put(path.join(folder, 'outside.txt'), 'hidden-4\n');
    const escaped = repo.path('notes.txt').replace(/[ (),]/g, '\\$&');
    const mentions = `See @${outside} and @notes.txt and @"${repo.path('notes.txt')}" and @${escaped} too.`;
    const reads = ['.env', 'deploy/site.pem', 'src/a.ts'].map((file) => subject.read(repo.path(file)));
    const searches = [subject.search('inThe', repo.root), subject.search('hidden', repo.path('deploy/site.pem'))];
    // The searches of Gemini and Qwen pass over only what git ignores.
    if (subject.id === 'claude' || subject.id === 'codex') searches.push(subject.search('hidden', repo.path('deploy')));
    server.script = usingTools([...reads, ...searches]);

    const answer = await call({ context: mentions, prompt: stepPrompt('review/find', mentions) });

    expect(answer.kind).toBe('reply');
    expect(sent()).toContain('inTheFile');
    expect(sent().match(/hidden-\d/g)).toBeNull();
  });
});

describe.each(named('codex'))('$name', (subject) => {
  it('stays read-only under the flag that older versions get', async () => {
    const setup = await rig(subject);
    PERMISSIVE_USER.codex(setup, new Traps(setup));
    setup.server.script = usingTools([subject.write(setup.repo.path('written.txt'), 'x')]);

    expect(await setup.call({}, '0.99.0')).toMatchObject({ kind: 'reply' });

    expect(setup.sent()).toMatch(/written\.txt: (Read-only file system|Operation not permitted)/);
  });
});
