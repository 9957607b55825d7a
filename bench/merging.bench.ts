import { existsSync, readFileSync } from 'node:fs';
import { groupBy, sum } from '../src/core/collections';
import { readForeignFindings } from '../src/core/findings/exchange/foreign-findings';
import type { Anchor, Finding } from '../src/core/findings/finding';
import { Likeness, WORDING_ALONE } from '../src/core/findings/merge/likeness';
import { merge } from '../src/core/findings/merge/merge';
import { viewOf } from '../src/core/findings/view';
import { atLeast, percent, shown, type Figure } from './figure';

// Findings of review tools from withmartian/code-review-benchmark (MIT, Copyright (c) 2025 Martian), with duplicates
// model-labelled by that benchmark's judge. The file is not part of this project.
const DATA = '../shared/data/duplicate-findings.json';
const THRESHOLDS = [0.18, 0.2, 0.22, 0.24, 0.26, 0.28, 0.3, 0.32, 0.34];
const MIN_RECALL = 0.85;
const MIN_PRECISION = 0.95;

interface Labelled {
  id: string;
  reviewer: string;
  text: string;
  issue: number;
}

interface Pairs {
  joined: number;
  wronglyJoined: number;
  missed: number;
}

/** How the findings of one pull request reach an import: as these files, and with this place. */
interface Arrival {
  name: string;
  files: (findings: Labelled[]) => object[][];
  anchor: Anchor;
  hasTarget: boolean;
  /** Each file is imported by itself, after the one before. */
  inTurn?: boolean;
}

const bare = ({ id, text }: Labelled): object => ({ id, description: text });
const perTool = (findings: Labelled[]): object[][] =>
  [...groupBy(findings, ({ reviewer }) => reviewer).values()].map((some) => some.map(bare));
const NOWHERE: Anchor = { kind: 'unlocated', reason: 'no-quote', file: null };
const ONE_LINE: Anchor = {
  kind: 'located',
  file: 'a',
  range: { start: 1, end: 1 },
  match: 'exact',
  text: '',
  baseline: '',
};

const ARRIVALS: Arrival[] = [
  { name: 'one file per tool', files: perTool, anchor: NOWHERE, hasTarget: true },
  {
    name: 'one list that names each tool',
    files: (all) => [all.map((finding) => ({ ...bare(finding), reviewer: finding.reviewer }))],
    anchor: NOWHERE,
    hasTarget: true,
  },
  { name: 'one list, no tool named', files: (all) => [all.map(bare)], anchor: NOWHERE, hasTarget: true },
  { name: 'one file per tool, imported in turn', files: perTool, anchor: NOWHERE, hasTarget: true, inTurn: true },
  { name: 'one file per tool, all put on one line', files: perTool, anchor: ONE_LINE, hasTarget: false },
  { name: 'one list, all put on one line', files: (all) => [all.map(bare)], anchor: ONE_LINE, hasTarget: false },
];

export async function measure(): Promise<Figure[]> {
  const file = new URL(`../${DATA}`, import.meta.url);
  if (!existsSync(file)) return [{ name: `${DATA} is absent`, value: 'skipped' }];
  const data = JSON.parse(readFileSync(file, 'utf8')) as { pull_requests: { findings: Omit<Labelled, 'id'>[] }[] };
  const requests = data.pull_requests.map(({ findings }) =>
    findings.map((finding, i) => ({ ...finding, id: `f${i}` })),
  );

  return [
    shown(`findings, of ${requests.length} pull requests`, requests.flat().length, String),
    ...ARRIVALS.flatMap((arrival) => {
      const all = total(requests.map((findings) => score(findings, arrival, WORDING_ALONE)));
      const [recall, precision] = [`${arrival.name}: recall`, `${arrival.name}: precision`];
      if (!arrival.hasTarget)
        return [shown(recall, recallOf(all), percent), shown(precision, precisionOf(all), percent)];
      const unseen = leaveOneOut(requests, arrival);
      return [
        atLeast(recall, recallOf(all), MIN_RECALL, percent),
        atLeast(precision, precisionOf(all), MIN_PRECISION, percent),
        {
          name: '  threshold chosen without each pull request in turn',
          value: `${percent(recallOf(unseen))} / ${percent(precisionOf(unseen))}`,
        },
      ];
    }),
  ];
}

/** Counts the pairs from different reviewers. Two with the same `issue` are duplicates. */
function score(findings: Labelled[], { files, anchor, inTurn }: Arrival, threshold: number): Pairs {
  const lists = files(findings).map((list, i) => readForeignFindings(`${i}.json`, { findings: list }).entries);
  const merged = new Map<string, Finding>();
  for (const entries of inTurn ? lists : [lists.flat()]) {
    const known = [...merged.values()].map((finding) => viewOf(finding, { kind: 'no-quote', file: null }));
    const incoming = entries.map(({ report }) => ({ report, anchor }));
    for (const finding of merge(known, incoming, new Likeness(threshold))) merged.set(finding.id, finding);
  }
  const home = new Map([...merged.values()].flatMap(({ id, reports }) => reports.map((report) => [report.id, id])));
  const pairs = { joined: 0, wronglyJoined: 0, missed: 0 };
  for (const [i, a] of findings.entries()) {
    for (const b of findings.slice(0, i).filter(({ reviewer }) => reviewer !== a.reviewer)) {
      if (home.get(a.id) === home.get(b.id)) pairs[a.issue === b.issue ? 'joined' : 'wronglyJoined']++;
      else if (a.issue === b.issue) pairs.missed++;
    }
  }
  return pairs;
}

/** Scores each pull request at the threshold that leaves the others the most room above both targets. */
function leaveOneOut(requests: Labelled[][], arrival: Arrival): Pairs {
  const table = THRESHOLDS.map((threshold) => requests.map((findings) => score(findings, arrival, threshold)));
  return total(
    requests.map((_, held) => {
      const room = (row: Pairs[]): number => {
        const others = total(row.filter((_, i) => i !== held));
        return Math.min(
          (recallOf(others) - MIN_RECALL) / (1 - MIN_RECALL),
          (precisionOf(others) - MIN_PRECISION) / (1 - MIN_PRECISION),
        );
      };
      return table.reduce((best, row) => (room(row) > room(best) ? row : best))[held]!;
    }),
  );
}

function total(all: Pairs[]): Pairs {
  return {
    joined: sum(all, ({ joined }) => joined),
    wronglyJoined: sum(all, ({ wronglyJoined }) => wronglyJoined),
    missed: sum(all, ({ missed }) => missed),
  };
}

function recallOf({ joined, missed }: Pairs): number {
  return joined / (joined + missed);
}

function precisionOf({ joined, wronglyJoined }: Pairs): number {
  return joined / (joined + wronglyJoined);
}
