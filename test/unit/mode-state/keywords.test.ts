import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { guidanceFor, hintFor } from '../../../src/core/mode-state/guidance';
import { readKeywords } from '../../../src/core/mode-state/keywords/keywords';
import { HINT_TRIGGERS } from '../../../src/core/mode-state/keywords/triggers';
import { MODE_NAMES } from '../../../src/core/runs/workflows';

const NOTHING = { kind: 'use', modes: [], hints: [] };

// Model-labelled.
const EXAMPLES = readFileSync(new URL('prompts.tsv', import.meta.url), 'utf8')
  .trimEnd()
  .split('\n')
  .slice(1)
  .map((row) => row.split('\t').map((cell) => cell.replaceAll('\\n', '\n').replaceAll('\\t', '\t')));

function modesOf(prompt: string) {
  const keywords = readKeywords(prompt);
  return keywords.kind === 'use' ? keywords.modes.join(' ') || 'none' : keywords.kind;
}

describe('keywords', () => {
  it('reads each example as it is labelled', () => {
    expect(EXAMPLES.length).toBeGreaterThan(250);
    expect(EXAMPLES.filter(([mode, prompt]) => modesOf(prompt) !== mode)).toEqual([]);
  });

  it('starts nothing on an everyday phrase', () => {
    expect(readKeywords("does it log each epoch? don't stop the job")).toEqual(NOTHING);
  });

  it.each(['why is autopilot broken?', 'autopilot 是什么?', 'what does cancelomc do?', 'is tdd worth it?'])(
    'starts nothing when asked "%s"',
    (prompt) => expect(readKeywords(prompt)).toEqual(NOTHING),
  );

  it('finds no instruction inside code, a comment, an element or a quotation', () => {
    const instructions = EXAMPLES.flatMap(([mode, prompt]) => (mode === 'none' || /[`"\n]/.test(prompt) ? [] : prompt));
    const wrappers = ['`$`', '```\n$\n```', '<!-- $ -->', '<note kind="x">\n$\n</note>', '"$"', '> $', '“$”'];
    const wrapped = instructions.flatMap((prompt) => wrappers.map((wrapper) => wrapper.replace('$', prompt)));
    expect(wrapped.filter((prompt) => modesOf(prompt) !== 'none')).toEqual([]);
  });

  it('is not set off by its own guidance', () => {
    for (const text of [...MODE_NAMES.map(guidanceFor), ...HINT_TRIGGERS.map(([hint]) => hintFor(hint))])
      expect(readKeywords(text), text).toEqual(NOTHING);
  });

  it('gives several modes by priority, and lets team beat autopilot', () => {
    expect(modesOf('use ultrawork and ralph on this')).toBe('ralph ultrawork');
    expect(modesOf('use autopilot and team mode for this')).toBe('team');
  });

  it.each(['cancelomc', 'STOPOMC!', 'cancelomc and use autopilot', 'use ulw. no wait, stopomc', 'can you cancelomc?'])(
    'lets "%s" override all else',
    (prompt) => expect(readKeywords(prompt)).toEqual({ kind: 'cancel' }),
  );

  it.each([
    ['ralplan the migration', ['ralplan']],
    ['plan this with tdd', ['plan', 'tdd']],
    ['write the test first', ['tdd']],
    ['ultrathink, then search the codebase for callers', ['ultrathink', 'deepsearch']],
    ['deep-analyze the crash', ['analyze']],
    ['ask GPT, then delegate to gemini', ['codex', 'gemini']],
    ['why does it leak? ultrathink', ['ultrathink']],
    ['follow the plan the team wrote', []],
    ["don't use gemini", []],
  ])('gives "%s" the hints %j', (prompt, hints) => {
    expect(readKeywords(prompt)).toEqual({ ...NOTHING, hints });
  });

  it('finds an instruction before or after a long paste, and none inside it', () => {
    const paste = 'GET 200 team page served\n'.repeat(20_000);
    expect(modesOf(`use ultrawork on these\n${paste}`)).toBe('ultrawork');
    expect(modesOf(`${paste}\nuse team mode on these`)).toBe('team');
    expect(modesOf(`${paste}use ultrawork\n${paste}`)).toBe('none');
    expect(modesOf(`\`\`\`\n${paste}use ultrawork\n\`\`\``)).toBe('none');
  });

  it('starts no mode that the prompt does not name', () => {
    const piece = fc.constantFrom(
      'use ',
      'team ',
      'the ',
      ': ',
      '"',
      '`',
      '<a>',
      '</a>',
      '\n',
      '用',
      ', ',
      'fix ',
      '?',
    );
    const property = fc.property(fc.array(piece), (pieces) => /^(none|team)$/.test(modesOf(pieces.join(''))));
    fc.assert(property, { seed: 8, numRuns: 300 });
  });
});
