import { symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { Locator, type Claim } from '../../../src/core/findings/locate/locator';
import { snapshotSource, workingSource } from '../../../src/core/git/source';
import { memorySource, USERS } from '../../support/findings';
import { numberedLines, Repository, temporaryFolder } from '../../support/repository';

const FILE = 'src/users.js';
const EXECUTE = 'const rows = await db.execute(query);';

async function placeOf(claim: Claim, files: Record<string, string> = { [FILE]: USERS }, changed = new Map()) {
  const anchor = await new Locator(memorySource(files), changed).locate(claim);
  return anchor.kind === 'located'
    ? `${anchor.file}:${anchor.range.start}-${anchor.range.end} ${anchor.match}`
    : anchor.reason;
}

describe('a quote', () => {
  it.each([
    ['is re-indented', `\t${EXECUTE}\nif (rows.length === 0) {`, '5-6 exact'],
    ['has other inner spacing', 'const rows=await db.execute( query ) ;', '5-5 exact'],
    ['has other line ends', `${EXECUTE}  \r\n\r\nif (rows.length === 0) {\r\n`, '5-6 exact'],
    ['is joined into one line', 'if (rows.length === 0) { return null; }', '6-8 exact'],
    ['has escaped line ends', `${EXECUTE}\\n  if (rows.length === 0) {`, '5-6 exact'],
    ['has other quotation marks', 'audit.record("lookup", name);', '9-9 exact'],
    ['is fenced', `\`\`\`js\n${EXECUTE}\n\`\`\``, '5-5 exact'],
    [
      'is a diff',
      `@@ -5,2 +5,2 @@\n-  const rows = db.run(query);\n+  ${EXECUTE}\n   if (rows.length === 0) {`,
      '5-6 exact',
    ],
    ['marks its lines for removal', `- ${EXECUTE}`, '5-5 exact'],
    ['has line numbers', `41: ${EXECUTE}\n42: if (rows.length === 0) {`, '5-6 exact'],
    ['has line numbers and markers', `   41 + ${EXECUTE}\n   42   if (rows.length === 0) {`, '5-6 exact'],
    ['has a numbered gutter', `41 | ${EXECUTE}`, '5-5 exact'],
    ['skips lines with an ellipsis', `${EXECUTE}\n  // ... checks\n  return rows[0];`, '5-10 exact'],
    ['skips arguments with an ellipsis', 'formatGreeting(..., user.locale)', '14-14 exact'],
    ['skips lines in silence', `${EXECUTE}\naudit.record('lookup', name);`, '5-9 fuzzy'],
    ['is a fragment', 'user.profile.displayName', '14-14 exact'],
    ['is cut in the middle of a word', 'return formatGreeting(user.prof', '14-14 exact'],
    ['misspells a name', 'const rows = await db.exectue(query);', '5-5 fuzzy'],
    ['misremembers a name', 'const rows = await db.run(query);', '5-5 fuzzy'],
    ['misremembers an operator', 'if (rows.length !== 0) {\n  return null;', '6-7 fuzzy'],
    ['starts with a word that is not there', "await audit.record('lookup', name);", '9-9 fuzzy'],
    ['carries a remark of the reviewer', `${EXECUTE} // BUG: this can throw and nobody catches it`, '5-5 exact'],
  ])('is found when it %s', async (_, quote, place) => {
    expect(await placeOf({ file: FILE, line: 2, quote })).toBe(`${FILE}:${place}`);
  });

  it.each([
    ['a list item', 'steps:\n  - name: Build\n    run: make\n', '- name: Build\n  run: make', '2-3'],
    ['a number', 'ports = [\n  8080 ,\n  "web",\n]\n', '8080 ,\n"web",', '2-3'],
    ['an ellipsis within a line', 'fail(1, "low");\nfail(2, "high");\n', 'fail(... "high");', '2-2'],
    ['a spread', 'call(rest);\ncall(...rest);\n', 'call(...rest);', '2-2'],
    ['accents in another normal form', 'a();\nsay("caf\u00e9");\n', 'say("cafe\u0301");', '2-2'],
    ['Chinese text', '# 配置\n提示 = "请输入密码"\n', '请输入密码', '2-2'],
  ])('is read rightly when it holds %s', async (_, text, quote, range) => {
    expect(await placeOf({ file: 'a', quote }, { a: text })).toBe(`a:${range} exact`);
  });

  it.each([
    'const session = await db.connect(name, user.locale);',
    'return user.name;',
    'const users = await audit.lookup(query);',
  ])('is declined when it is invented: %s', async (quote) => {
    expect(await placeOf({ file: FILE, line: 5, quote })).toBe('not-found');
  });

  it.each(['', '  \n', '...', '});'])('places nothing when it is only %j, whatever line is claimed', async (quote) => {
    expect(await placeOf({ file: FILE, line: 5, quote })).toBe('no-quote');
  });
});

describe('a line that stands twice', () => {
  const quote = 'cache.delete(key);';
  const files = { a: `${numberedLines(9)}${quote}\n${numberedLines(69, 'other')}${quote}\n` };
  const changed = new Map([['a', [{ start: 10, end: 12 }]]]);

  it('is the copy nearest to the claimed line, even if the other was changed', async () => {
    expect(await placeOf({ file: 'a', line: 78, quote }, files, changed)).toBe('a:80-80 exact');
  });

  it('takes its hint from the path or from the quote', async () => {
    expect(await placeOf({ file: 'a:78', quote }, files)).toBe('a:80-80 exact');
    expect(await placeOf({ file: 'a', quote: `78: ${quote}` }, files)).toBe('a:80-80 exact');
  });

  it('is the changed copy when no line is claimed', async () => {
    expect(await placeOf({ file: 'a', quote }, files, changed)).toBe('a:10-10 exact');
  });

  it.each([undefined, 0, 45])('is ambiguous when the claimed line is %s', async (line) => {
    expect(await placeOf({ file: 'a', line, quote }, files)).toBe('ambiguous');
  });

  it('is a part of the very line that is claimed, rather than all of one nearby', async () => {
    const text = `if (stale) ${quote}\n${numberedLines(3)}${quote}\n`;
    expect(await placeOf({ file: 'a', line: 1, quote }, { a: text })).toBe('a:1-1 exact');
  });
});

describe('a quote filed on the wrong file', () => {
  const code = 'memcpy(buffer, packet->payload, packet->length);';
  const files = { 'a.h': 'void receive(struct packet *packet);\n', 'a.c': `#include "a.h"\n${code}\n` };

  it.each(['a.h', 'missing.c', undefined])('moves from %s to where it stands', async (file) => {
    expect(await placeOf({ file, line: 1, quote: code }, files)).toBe('a.c:2-2 exact');
  });

  it('moves even with a slip in it', async () => {
    expect(await placeOf({ file: 'a.h', line: 2, quote: code.replace('buffer', 'buffers') }, files)).toBe(
      'a.c:2-2 fuzzy',
    );
  });

  it('does not move to code elsewhere that is merely like it', async () => {
    const other = { ...files, 'b.py': 'def __init__(self, fp=None):\n' };
    expect(await placeOf({ file: 'a.c', line: 1, quote: 'def __init__(self, x=None):' }, other)).toBe('not-found');
  });

  it('prefers a namesake, and is ambiguous among strangers', async () => {
    const more = { ...files, 'b.c': files['a.c'], 'c.h': '\n' };
    expect(await placeOf({ file: 'a.h', quote: code }, more)).toBe('a.c:2-2 exact');
    expect(await placeOf({ file: 'c.h', quote: code }, more)).toBe('ambiguous');
  });
});

describe('in a repository', () => {
  const secret = 'const launchCode = decryptVault(masterKey);';
  const outside = temporaryFolder();
  writeFileSync(path.join(outside, 'vault.js'), `${secret}\n`);
  const repository = new Repository();
  symlinkSync(outside, repository.path('linked'));
  symlinkSync(path.join(outside, 'vault.js'), repository.path('vault.js'));
  repository.commit({ [FILE]: USERS, 'lib/users.js': USERS, 'many.js': numberedLines(60), '.env': `${secret}\n` });
  const snapshot = () => snapshotSource(repository.root, repository.git('rev-parse', 'HEAD^{tree}'));

  it('understands a path however it is written', async () => {
    const absolute = repository.path(FILE);
    const paths = [absolute, pathToFileURL(absolute).href, 'src\\users.js', `a/${FILE}`, `b/${FILE}`, `./${FILE}`];
    paths.push(`\`${FILE}\``, `${FILE}#L5`, 'SRC/Users.js', 'C:\\ci\\app\\src\\users.js', `/home/ci/app/${FILE}`);
    const anchors = await new Locator(snapshot()).locateAll(paths.map((file) => ({ file, quote: EXECUTE })));
    expect(anchors.map(({ kind, file }) => `${kind} ${file}`)).toEqual(paths.map(() => `located ${FILE}`));
  });

  it('keeps the file of a report from another machine that quotes nothing', async () => {
    const anchor = await new Locator(snapshot()).locate({ file: `/home/ci/app/${FILE}`, quote: '' });
    expect(anchor).toEqual({ kind: 'unlocated', reason: 'no-quote', file: FILE });
  });

  it.each([
    ['a snapshot', snapshot],
    ['the working tree', () => workingSource(repository.root)],
  ])('reads nothing outside it, and no secret, from %s', async (_, source) => {
    const vault = path.join(outside, 'vault.js');
    const paths = [vault, path.relative(repository.root, vault), 'linked/vault.js', 'vault.js', 'linked/missing.js'];
    const anchors = await new Locator(source()).locateAll(paths.map((file) => ({ file, quote: secret })));
    expect(anchors).toEqual(paths.map(() => ({ kind: 'unlocated', reason: 'outside', file: null })));
    expect(await source().read([...paths, '.env'])).toEqual(new Map());
  });

  it('finds the last of many quotes without a file as surely as the first', async () => {
    const lines = numberedLines(60).trim().split('\n');
    const anchors = await new Locator(snapshot()).locateAll(lines.map((quote) => ({ quote })));
    expect(anchors.map((anchor) => anchor.kind === 'located' && anchor.range.start)).toEqual(
      lines.map((_, i) => i + 1),
    );
  });
});

describe('quotes as real agents give them', () => {
  const locateIn = (files, claim) => new Locator(workingSource(new Repository().write(files).root)).locate(claim);

  it('finds a function that is quoted without its docstring', async () => {
    const doc = `    """\n${'    Words.\n'.repeat(12)}    """\n`;
    const [head, body] = ['def find_book(shelf, book_id):\n', '    return shelf.lookup(book_id)\n'];
    expect(await locateIn({ 'a.py': head + doc + body }, { file: 'a.py', quote: head + body })).toMatchObject({
      range: { start: 1 },
    });
  });

  it('puts a variable that is gone on no other', async () => {
    const claim = { file: 'a.js', line: 1, quote: 'const attemptCountRef = useRef(0)' };
    expect(await locateIn({ 'a.js': 'const requestIdRef = useRef(0)\n' }, claim)).toMatchObject({ kind: 'unlocated' });
  });

  it('does not piece one quoted line together from two elements of another file', async () => {
    const files = {
      'a.jsx': '<p />\n',
      'b.jsx': '<div className="flex">\n<button className="rounded focus-visible:outline-none">\n',
    };
    const claim = { file: 'a.jsx', quote: '<div className="... focus-visible:outline-none">' };
    expect(await locateIn(files, claim)).toMatchObject({ kind: 'unlocated' });
  });
});
