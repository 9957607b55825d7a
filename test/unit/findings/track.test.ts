import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Anchor } from '../../../src/core/findings/finding';
import { outlineOf } from '../../../src/core/findings/outline';
import { follower } from '../../../src/core/findings/track';
import { loadCatalog } from '../../../src/core/findings/catalog';
import { workingSource } from '../../../src/core/git/source';
import { findingsOf, importInto, INJECTION, USERS } from '../../support/findings';
import { numberedLines, Repository } from '../../support/repository';

/** Where lines `start` to `end` of `before` are in `after`. */
function follow(before: string[], after: string[] | string, start: number, end = start) {
  const text = before.slice(start - 1, end).join('\n');
  const anchor: Anchor = { kind: 'located', file: 'a', range: { start, end }, match: 'exact', text, baseline: 'old' };
  const now = Array.isArray(after) ? after.map((line) => `${line}\n`).join('') : after;
  const place = follower('a', now, new Map([['old', outlineOf(before)]]))(anchor);
  if (!('range' in place)) throw new Error(`Lost: ${place.kind}`);
  return { kind: place.kind, ...place.range };
}

describe('a finding', () => {
  const lines = USERS.trimEnd().split('\n');
  const twin = (name: string) => [`function ${name}() {`, '  open();', '  cache.delete(key);', '  close();', '}'];

  it.each([
    ['lines are inserted above', `\n\n${USERS}`, 6],
    ['lines are removed above', lines.slice(2), 2],
    ['line ends become CRLF', `\r\n${USERS.replaceAll('\n', '\r\n')}`, 5],
    ['the file is re-indented', USERS.replace(/^ +/gm, '\t\u00a0'), 4],
    ['its function moves down', [...lines.slice(11), ...lines.slice(0, 11)], 8],
    ['its line alone moves', [lines[3]!, ...lines.toSpliced(3, 1)], 1],
    ['all else is rewritten', ['a', lines[3]!, 'b'], 2],
  ])('follows its code when %s', (_, after, start) => {
    expect(follow(lines, after, 4)).toEqual({ kind: 'exact', start, end: start });
  });

  it('stays with its edited line when new lines come between it and the line above', () => {
    const edited = lines.toSpliced(3, 1, '', '  // Look the user up', lines[3]!.replace('*', 'id'));
    expect(follow(lines, edited, 4)).toEqual({ kind: 'changed', start: 6, end: 6 });
  });

  it('is outdated, at what stands there now, when its code changes', () => {
    expect(follow(lines, `\n${USERS.replace('SELECT *', 'SELECT id')}`, 4, 5)).toEqual({
      kind: 'changed',
      start: 5,
      end: 6,
    });
  });

  it('does not jump to a twin when its own line changes', () => {
    const before = [...twin('first'), ...twin('second')];
    expect(follow(before, before.with(2, '  cache.clear();'), 3)).toMatchObject({ kind: 'changed', start: 3 });
    expect(follow(before, twin('second'), 3).kind).toBe('changed');
  });

  it('stays with its function when that swaps places with a twin', () => {
    const [before, after] = [
      [...twin('first'), ...twin('second')],
      [...twin('second'), ...twin('first')],
    ];
    expect([follow(before, after, 3), follow(before, after, 8)]).toMatchObject([
      { kind: 'exact', start: 8 },
      { kind: 'exact', start: 3 },
    ]);
  });

  it('does not take a common line that is written elsewhere for its own', () => {
    const after = [...lines.with(6, 'throw new Missing();'), 'function other() {', 'return null;', '// end'];
    expect(follow(lines, after, 7).kind).toBe('changed');
  });
});

describe('under random edits', () => {
  const COMMON = ['', '}', 'return;', 'close();'];
  const kinds = fc.constantFrom('insert', 'delete', 'change', 'indent', 'move', 'copy');
  const scenario = fc.record({
    common: fc.array(fc.option(fc.constantFrom(...COMMON), { freq: 2 }), { minLength: 5, maxLength: 40 }),
    flagged: fc.tuple(fc.nat(), fc.integer({ min: 1, max: 3 })),
    edits: fc.array(fc.tuple(kinds, fc.nat(), fc.nat(), fc.integer({ min: 1, max: 5 })), { maxLength: 8 }),
  });

  it('a finding is on its original text or outdated, and never outdated while its own code is intact', () => {
    const seen = { exact: 0, changed: 0, intact: 0 };
    const check = fc.property(scenario, ({ common, flagged, edits }) => {
      const before = common.map((line, i) => line ?? `const value${i} = compute(${i});`);
      const first = flagged[0] % before.length;
      const own = before.slice(first, first + flagged[1]);
      const rows = before.map((text, origin) => ({ text, origin }));
      for (const [n, [kind, where, target, size]] of edits.entries()) {
        const [at, to] = [where % (rows.length + 1), target % (rows.length + 1)];
        if (kind === 'insert') rows.splice(at, 0, { text: COMMON[size] ?? `added(${n});`, origin: -1 });
        if (kind === 'delete') rows.splice(at, size);
        if (kind === 'change') rows.splice(at, 1, { text: `changed(${n});`, origin: -1 });
        if (kind === 'indent') for (const row of rows.slice(at, at + size)) row.text = `  ${row.text}`;
        if (kind === 'move') rows.splice(to, 0, ...rows.splice(at, size));
        if (kind === 'copy') rows.splice(to, 0, ...rows.slice(at, at + size).map(({ text }) => ({ text, origin: -1 })));
      }
      const after = rows.map(({ text }) => text.trim());
      const place = follow(
        before,
        rows.map(({ text }) => text),
        first + 1,
        first + own.length,
      );

      seen[place.kind as 'exact' | 'changed']++;
      if (place.kind === 'exact') expect(after.slice(place.start - 1, place.end)).toEqual(own);
      expect(place.start).toBeGreaterThanOrEqual(1);
      expect(place.end).toBeLessThanOrEqual(Math.max(1, after.length));

      const now = rows.findIndex(({ origin }) => origin === first);
      const isIntact = own.every((_, i) => rows[now + i]?.origin === first + i);
      const isUnique = own.some((line) => line.startsWith('const') && after.indexOf(line) === after.lastIndexOf(line));
      if (!isIntact || !isUnique) return;
      seen.intact++;
      expect(place).toMatchObject({ kind: 'exact', start: now + 1 });
    });
    fc.assert(check, { seed: 20, numRuns: 2000 });
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(200);
  });
});

describe('in a repository', () => {
  async function flagged() {
    const repository = new Repository().commit({ 'src/users.js': USERS });
    await importInto(repository, [INJECTION]);
    const place = async () =>
      (await findingsOf(repository)).map(({ status, file, line }) => `${status} ${file}:${line}`).join();
    return { repository, place };
  }

  it('follows a commit, a branch switch and unsaved text, and opens again when its code returns', async () => {
    const { repository, place } = await flagged();
    repository.commit({ 'src/users.js': numberedLines(10) + USERS });
    expect(await place()).toBe('open src/users.js:14');
    repository.git('switch', '--create', 'mended');
    repository.commit({ 'src/users.js': USERS.replace(INJECTION.snippet, 'const query = sql(name);') });
    expect(await place()).toBe('outdated src/users.js:4');
    repository.git('switch', 'main');
    expect(await place()).toBe('open src/users.js:14');
    const { findings } = await loadCatalog(workingSource(repository.root, { unsaved: () => `\n${USERS}` }));
    expect(findings).toMatchObject([{ line: 5 }]);
  });

  it('follows a rename, committed or not, and is outdated when the file is gone', async () => {
    const { repository, place } = await flagged();
    repository.write({ 'src/users.js': null, 'lib/my people.js': `\n${USERS}` });
    expect(await place()).toBe('open lib/my people.js:5');
    repository.commit().git('gc', '--quiet', '--prune=now');
    expect(await place()).toBe('open lib/my people.js:5');
    repository.write({ 'lib/my people.js': null });
    expect(await place()).toBe('outdated src/users.js:null');
  });
});
