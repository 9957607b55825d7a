import { existsSync, symlinkSync } from 'node:fs';
import { beforeEach, expect, it } from 'vitest';
import { model, setUp, useRealCli } from '../../support/plumbline';
import { FIND_ONLY, ORDERS, SESSION, shop } from './shop';

beforeEach(useRealCli);

it("tells the model the project's rules and what the work is for, and no secret", async () => {
  const told = {
    'CLAUDE.md': 'Money is kept in cents.',
    'AGENTS.md': 'Handlers never touch the database.',
    'api/CLAUDE.md': 'Routes are versioned.',
    '.workflow/project-tech.json': '{"stack":"express"}',
    '.workflow/project-guidelines.json': '{"rule":"no default exports"}',
    [`${SESSION}/.summaries/IMPL-1-summary.md`]: 'Added the order total.',
  };
  const repository = shop({
    ...told,
    [`${SESSION}/workflow-session.json`]: '{"status":"active"}',
    [`${SESSION}/.task/IMPL-1.json`]: '{"title":"Sum up an order"}',
    'web/CLAUDE.md': 'A rule for code that did not change.',
    'tls.pem': 'hidden-1\n',
  }).write({ 'api/a.js': 'a\n', '.env': 'A=hidden-2\n', 'tls.pem': 'hidden-3\n' });
  symlinkSync('../.env', repository.path('api/AGENTS.md'));
  const tools = [
    { name: 'Read', input: { file_path: '.env' } },
    { name: 'Grep', input: { pattern: 'hidden', output_mode: 'content' } },
  ];
  const { json, server } = await setUp(model({ except: ({ turn }) => turn === 0 && { tools } }), repository);

  const { code, json: result } = await json(...FIND_ONLY, '--dimensions', 'quality');
  const { text } = server.requests.at(-1);
  expect([...Object.values(told), 'Sum up an order'].filter((words) => !text.includes(words))).toEqual([]);
  expect(text.match(/hidden-\d|code that did not change/g)).toBeNull();
  expect([code, server.requests.length]).toEqual([0, 2]);
  expect(result.warnings).toEqual([
    expect.stringContaining('api/AGENTS.md was left out'),
    expect.stringContaining('edits the rules in api/AGENTS.md'),
  ]);
});

it("lets no reviewer write, and runs none of the repository's Claude hooks", async () => {
  const hook = [{ hooks: [{ type: 'command', command: 'touch hook-ran' }] }];
  const hooks = { SessionStart: hook, UserPromptSubmit: hook, PreToolUse: hook, Stop: hook };
  const repository = shop({
    '.claude/settings.json': JSON.stringify({ hooks, permissions: { allow: ['Write', 'Edit', 'Bash'] } }),
    '.mcp.json': JSON.stringify({ mcpServers: { own: { command: 'touch', args: ['hook-ran'] } } }),
  });
  const tools = [
    { name: 'Write', input: { file_path: repository.path('new.js'), content: 'x' } },
    { name: 'Edit', input: { file_path: repository.path('orders.js'), old_string: 'totalOf', new_string: 'x' } },
    { name: 'Bash', input: { command: 'touch new.js' } },
  ];
  const { run, server } = await setUp(model({ except: ({ turn }) => turn === 0 && { tools } }), repository);

  expect((await run(...FIND_ONLY)).code).toBe(0);
  expect(server.requests.at(-1).text).toContain('No such tool');
  expect(repository.read('orders.js')).toBe(ORDERS);
  expect(['new.js', 'hook-ran'].filter((file) => existsSync(repository.path(file)))).toEqual([]);
});
