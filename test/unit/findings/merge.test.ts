import { describe, expect, it } from 'vitest';
import { readForeignFindings } from '../../../src/core/findings/exchange/foreign-findings';
import type { Anchor, Finding, Report } from '../../../src/core/findings/finding';
import { merge } from '../../../src/core/findings/merge/merge';
import { viewOf } from '../../../src/core/findings/view';
import { anchorAt, report } from '../../support/findings';

const NOWHERE: Anchor = { kind: 'unlocated', reason: 'no-quote', file: null };
const LEAK = 'The upload stream is never closed when parsing fails, which leaks a file handle';
const LEAK_AGAIN = 'File handle leak: a parse failure leaves the upload stream open';
const TYPO = 'The log message misspells received';

const at = (anchor: Anchor, fields: Partial<Report>) => ({ report: report(fields), anchor });
const groups = (findings: Finding[]) =>
  findings
    .map(({ reports }) =>
      reports
        .map(({ id }) => id)
        .sort()
        .join('+'),
    )
    .sort();
const known = (finding: Finding) => viewOf(finding, { kind: 'exact', file: 'a.js', range: { start: 5, end: 5 } });

describe('reports of several reviewers', () => {
  it('become one finding with every source and dimension, and the highest severity', () => {
    const merged = merge(
      [],
      [
        at(anchorAt(5), { id: 'a', title: LEAK, dimension: 'quality', severity: 'low' }),
        at(NOWHERE, { id: 'b', title: LEAK_AGAIN, dimension: 'security', severity: 'critical' }),
      ],
    );
    expect(merged.map(known)).toMatchObject([
      {
        title: LEAK,
        severity: 'critical',
        sources: ['a', 'b'],
        dimensions: ['quality', 'security'],
        stored: { anchor: anchorAt(5) },
      },
    ]);
  });

  it.each([
    ['SQL injection in the user query', 'Unsanitized input is concatenated into a statement', 1],
    ['用户输入直接拼接到查询语句', '查询语句拼接了未校验的用户输入', 1],
    ['SQL injection in the user lookup', 'The user lookup is missing an await', 2],
    ['The query in db.execute has no timeout', 'The query in db.execute returns deleted rows', 2],
    ['The user can be null', 'A missing order gives undefined', 2],
    ['user may be null here', 'order may be null here', 2],
    [
      'The refund amount depends on an unexplained factor',
      'The refund amount is a fraction of a cent for most totals',
      2,
    ],
  ])('on one line, "%s" and "%s" are %i', (first, second, count) => {
    const quote = 'const rows = db.execute(query, user.id, order.id);';
    expect(
      merge(
        [],
        [first, second].map((title) => at(anchorAt(5), { title, quote })),
      ),
    ).toHaveLength(count);
  });

  it.each([
    ['a neighbouring line', anchorAt(7), 1],
    ['a distant line', anchorAt(70), 2],
    ['another file', anchorAt(5, 'b.js'), 2],
  ])('that say the same of %s are counted by their place', (_, anchor, count) => {
    expect(merge([], [at(anchorAt(5), { title: LEAK }), at(anchor, { title: LEAK_AGAIN })])).toHaveLength(count);
  });

  it('do not join two files through a report that names none', () => {
    const reports = [anchorAt(5), anchorAt(5, 'b.js'), NOWHERE].map((anchor) => at(anchor, { title: LEAK }));
    expect(merge([], reports)).toHaveLength(2);
  });

  it('find their partners among many others', () => {
    const reports = Array.from({ length: 200 }, (_, i) =>
      at(anchorAt(10 * (i >> 1) + 1), { title: i % 2 ? LEAK : LEAK_AGAIN }),
    );
    expect(merge([], reports).map((finding) => finding.reports.length)).toEqual(Array(100).fill(2));
  });
});

it("keeps one reviewer's reports apart", () => {
  expect(
    merge(
      [],
      [LEAK, LEAK_AGAIN].map((title) => at(anchorAt(5), { title, reviewer: 'one' })),
    ),
  ).toHaveLength(2);
});

describe('an imported list', () => {
  const mergeLists = (...lists: object[][]) =>
    groups(
      merge(
        [],
        lists
          .flatMap((findings, i) => readForeignFindings(`${i}.json`, { findings }).entries)
          .map(({ report }) => ({ report, anchor: { ...NOWHERE, file: report.claimedFile ?? null } })),
      ),
    );
  const [a, b, c] = [LEAK, LEAK_AGAIN, TYPO].map((title, i) => ({ id: 'abc'[i], title }));

  it('may hold the same problem from several tools', () => {
    expect(mergeLists([a, b, c])).toEqual(['a+b', 'c']);
  });

  it('is taken at its word when it names one tool', () => {
    expect(mergeLists([a, b].map((finding) => ({ ...finding, tool: 'x' })))).toEqual(['a', 'b']);
  });

  it("is one tool's when it comes with two more", () => {
    expect(mergeLists([a, b], [c], [{ id: 'd', title: TYPO }])).toEqual(['a', 'b', 'c+d']);
  });

  it('means two places when it names two lines', () => {
    expect(mergeLists([a, b].map((finding, i) => ({ ...finding, file: 'a.js', line: 5 + i })))).toEqual(['a', 'b']);
  });

  it('means two problems when it fills one sentence with two names', () => {
    const unused = ['x', 'y'].map((id) => ({ id, title: `'${id}' is defined but never read` }));
    expect(mergeLists(unused)).toEqual(['x', 'y']);
  });
});

describe('a known finding', () => {
  const first = at(anchorAt(5), { id: 'a', title: LEAK });
  const stored = merge([], [first])[0]!;
  const fixed = known({ ...stored, resolution: { reason: 'Closed now.', codeGone: false } });

  it('is not changed by the report that it already holds', () => {
    expect(merge([known(stored)], [first])).toEqual([]);
  });

  it('opens again when a reviewer sees it today, but not for an import', () => {
    const again = (origin: string) => merge([fixed], [at(anchorAt(5), { title: LEAK_AGAIN, origin })]).map(known);
    expect(again('review')).toMatchObject([{ id: 'a', status: 'open' }]);
    expect(again('import')).toMatchObject([{ id: 'a', status: 'fixed' }]);
  });

  it('takes its dismissal along to the file that its code has moved to', () => {
    const lost = viewOf({ ...stored, dismissal: { reason: '', at: '' } }, { kind: 'gone', file: 'a.js' });
    expect(merge([lost], [at(anchorAt(40, 'b.js'), { title: LEAK_AGAIN })])).toMatchObject([
      { id: 'a', anchor: { file: 'b.js' }, dismissal: {} },
    ]);
  });
});
