import { expect, it } from 'vitest';
import { readProjectContext } from '../../../src/core/runs/project-context';
import { Repository } from '../../support/repository';

const matter = (head: string, body: string) => `---\n${head}\n---\n${body}\n`;

async function marksFor(files, changed = ['src/api/a.ts']) {
  const context = await readProjectContext(new Repository().write(files).root, changed);
  return { ...context, marks: context.text.match(/\b(YES|NO)\d*/g) ?? [] };
}

it.each([
  ['CLAUDE.md', 'YES <!-- NO -->'],
  ['src/agents.md', 'YES'],
  ['src/.cursor/BUGBOT.md', 'YES'],
  ['.claude/rules/a/b.md', matter('paths:\n  - "src/**/*.{ts,tsx}" # code', 'YES')],
  ['src/.claude/rules/a.md', matter('paths: ["api/*.ts"]', 'YES')],
  [
    '.cursor/rules/a.mdc',
    `\ufeff${matter('globs: *.py,src/**/*.{js,ts}\nalwaysApply: false', 'YES').replaceAll('\n', '\r\n')}`,
  ],
  ['.cursor/rules/a.mdc', matter('description: YES\nglobs:', 'NO')],
  ['.github/instructions/a.instructions.md', matter("applyTo: '**'", 'YES')],
  ['.clinerules', 'YES'],
  ['.clinerules/a.txt', 'YES'],
  ['.windsurf/rules/a.md', matter('trigger: glob\nglobs: src/**', 'YES')],
  ['.kiro/steering/a.md', matter('inclusion: fileMatch\nfileMatchPattern: "**/*.ts"', 'YES')],
  [
    '.coderabbit.yaml',
    'reviews:\n  path_instructions:\n    - {path: "src/**", instructions: YES}\n    - {path: "web/**", instructions: NO}\n',
  ],
  ['GEMINI.md', Buffer.from('\ufeffYES', 'utf16le')],
])('takes the rule in %s', async (file, text) => {
  expect((await marksFor({ [file]: text })).marks).toEqual(['YES']);
});

it.each([
  ['web/CLAUDE.md', 'NO'],
  ['.claude/rules/a.md', matter('paths: "*.ts"', 'NO')],
  ['.claude/rules/a.md', matter('paths: "src/[a"', 'NO')],
  ['.cursor/rules/a.md', 'NO'],
  ['.cursor/rules/a.mdc', matter('alwaysApply: false', 'NO')],
  ['.github/instructions/a.instructions.md', matter('applyTo: "**"\nexcludeAgent: "code-review"', 'NO')],
  ['.kiro/steering/a.md', matter('inclusion: manual', 'NO')],
])('leaves out the rule in %s, which does not apply', async (file, text) => {
  expect((await marksFor({ [file]: text })).marks).toEqual([]);
});

it('follows imports inside the repository, once each, and not into code or secrets', async () => {
  const { marks, rules } = await marksFor({
    'CLAUDE.md': 'See @docs/a.md, `@no.md`, @.env, @../outside.md and @someone.\n@AGENTS.md',
    ...{
      'docs/a.md': 'YES1 @b.md',
      'docs/b.md': 'YES2 @a.md',
      'no.md': 'NO',
      '.env': 'NO',
      'AGENTS.md': 'YES3',
      '.cursorrules': 'YES3\r\n',
    },
  });
  expect(marks).toEqual(['YES1', 'YES2', 'YES3']);
  expect(rules).toEqual(
    expect.arrayContaining([
      { file: '.env', status: 'unreadable' },
      { file: '.cursorrules', status: 'duplicate' },
    ]),
  );
});

it('gives the room to review rules first, and names what it cut', async () => {
  const long = (letter: string) => letter.repeat(40_000);
  const { marks, rules } = await marksFor({
    'CLAUDE.md': long('a'),
    'GEMINI.md': long('b'),
    'AGENTS.md': long('c'),
    'src/REVIEW.md': 'YES',
  });
  expect([marks, rules.filter(({ status }) => status === 'cut')]).toEqual([
    ['YES'],
    [{ file: 'AGENTS.md', status: 'cut' }],
  ]);
});
