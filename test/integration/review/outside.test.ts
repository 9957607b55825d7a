import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { filesUnder } from '../../../tools/fixture/archive';
import { model, reported, setUp } from '../../support/plumbline';
import { Repository, temporaryFolder } from '../../support/repository';
import { FIND_ONLY, ORDERS } from './shop';

const KNOWN = 'const settings = loadSettings();';
const PRIVATE = 'a-line-that-only-the-neighbour-holds';

it.skipIf(process.platform === 'win32')(
  'takes in no file that a link, an agent or an import names outside',
  async () => {
    const around = temporaryFolder();
    const neighbour = new Repository(path.join(around, 'neighbour')).write({
      'notes.js': `${KNOWN} // ${PRIVATE}\n`,
      'notes.json': JSON.stringify({ title: PRIVATE, findings: [reported(PRIVATE, 'high', null, null)] }),
    });
    const repository = new Repository(path.join(around, 'shop')).commit().write({
      'orders.js': ORDERS,
      'AGENTS.md': '@../neighbour/notes.js\n',
      '.workflow/active/WFS-a/workflow-session.json': '{"status":"active"}',
    });
    const links = {
      'linked.js': 'notes.js',
      linked: '',
      'CLAUDE.md': 'notes.js',
      '.workflow/project-tech.json': 'notes.json',
      '.workflow/active/WFS-a/IMPL_PLAN.md': 'notes.js',
      '.workflow/active/WFS-a/.task/IMPL-1.json': 'notes.json',
      '.workflow/active/WFS-a/.summaries/IMPL-1-summary.md': 'notes.js',
      '.workflow/archives/WFS-b/workflow-session.json': 'notes.json',
      '.workflow/.lite-plan/a/plan.json': 'notes.json',
      '.workflow/.review/dimensions/security.json': 'notes.json',
    };
    for (const [link, target] of Object.entries(links)) {
      mkdirSync(path.dirname(repository.path(link)), { recursive: true });
      symlinkSync(neighbour.path(target), repository.path(link));
    }
    const target = neighbour.path('notes.js');
    const claims = ['../neighbour/notes.js', target, pathToFileURL(target).href, 'linked.js', 'linked/notes.js'];
    const findings = claims.map((file, i) => reported(`Fault ${i}`, 'low', file, KNOWN, { line: 1 }));
    const { json, server } = await setUp(model({ findings: { security: findings } }), repository);

    const review = await json(...FIND_ONLY);
    const list = new Repository().write({ 'list.json': JSON.stringify({ findings }) }).path('list.json');
    const imported = await json('import', list);
    for (const { json: result } of [review, imported])
      expect([...new Set(result.findings.map(({ line }) => line))]).toEqual([null]);

    const printed = [review, imported, await json('findings', '--format', 'sarif'), await json('sessions')];
    const everything = [
      ...printed.flatMap(({ stdout, stderr }) => [stdout, stderr]),
      ...server.requests.map(({ text }) => text),
      ...filesUnder(repository.path('.workflow/plumbline')).map((file) => readFileSync(file, 'utf8')),
    ];
    expect(everything.filter((text) => text.includes(PRIVATE))).toEqual([]);
  },
);
