import { stat } from 'node:fs/promises';
import path from 'node:path';
import { groupBy, sum, unique } from '../../collections';
import type { Dimension } from '../../config/review-settings';
import { problemOf } from '../../errors';
import { isUnresolved, viewOf, type FindingView } from '../../findings/view';
import type { Outcome } from '../../runs/record';
import { NO_SPEND, type Spend } from '../../runs/usage';
import { listFolder } from '../../store/files';
import { aggregate, type Aggregate } from '../aggregate';
import { applyGate, type Gate } from '../gate';
import type { Coverage } from '../summary';
import { mergeTwins } from './merge-duplicates';
import { readShardResult, type ShardResult } from './result';

export interface Joined {
  outcome: Outcome;
  /** How many the review has, and the numbers of those that are not here. */
  shards: { count: number; missing: number[] };
  dimensions: Dimension[];
  reasons: string[];
  warnings: string[];
  gate: Gate;
  findings: FindingView[];
  aggregate: Aggregate;
  coverage: Coverage;
  usage: Spend;
}

/** One verdict from the results of a review's shards. Each path is a result, or a folder of them. */
export async function joinShards(paths: string[]): Promise<Joined> {
  const { results, unreadable } = await readResults(paths);
  const { members, strangers } = sortOut(results);
  const { shard: share, dimensions = [], coverage: { skipped = [] } = {} } = members[0] ?? {};
  const stretches = share?.files ?? [];
  const missing = stretches.flatMap((_, i) => (members.some(({ shard }) => shard.index === i + 1) ? [] : [i + 1]));
  const nameOf = (index: number): string => `Shard ${index} of ${stretches.length}`;
  const reasons = [
    ...unreadable,
    ...strangers,
    ...(members.length ? [] : [`No result of a shard was found in ${paths.join(', ')}.`]),
    ...missing.map((index) => `${nameOf(index)} is missing.`),
    ...members
      .filter(({ outcome }) => outcome === 'incomplete')
      .map(({ shard, reasons }) => [`${nameOf(shard.index)} is incomplete.`, ...reasons].join(' ')),
  ];

  const findings = mergeTwins(
    members.map(({ shard }) => shard.findings.map(({ stored, place }) => viewOf(stored, place))),
  );
  const gate = applyGate(findings, share?.failOn);
  // A shard's own caveat is about a gate that no longer decides.
  const warnings = unique(members.flatMap(({ warnings, gate: own }) => warnings.filter((text) => text !== own.caveat)));
  const unseen = missing.flatMap((index) =>
    stretches[index - 1]!.map((file) => ({ file, dimensions, reason: `${nameOf(index)} is missing.` })),
  );
  return {
    outcome: reasons.length ? 'incomplete' : gate.passed ? 'passed' : 'failed',
    shards: { count: stretches.length, missing },
    dimensions,
    reasons,
    warnings: gate.caveat ? [...warnings, gate.caveat] : warnings,
    gate,
    findings,
    aggregate: aggregate(findings.filter(isUnresolved)),
    coverage: {
      reviewed: members.flatMap(({ coverage }) => coverage.reviewed),
      unchanged: members.flatMap(({ coverage }) => coverage.unchanged),
      skipped,
      failed: [...members.flatMap(({ coverage }) => coverage.failed), ...unseen],
    },
    usage: totalOf(members.map(({ usage }) => usage)),
  };
}

async function readResults(paths: string[]): Promise<{ results: ShardResult[]; unreadable: string[] }> {
  const files = unique((await Promise.all(paths.map(resultFilesAt))).flat());
  const results: ShardResult[] = [];
  const unreadable: string[] = [];
  for (const file of files) {
    try {
      results.push(await readShardResult(file));
    } catch (error) {
      unreadable.push(`${file}: ${problemOf(file, error).message.replace(/\.?$/, '.')}`);
    }
  }
  return { results, unreadable };
}

async function resultFilesAt(place: string): Promise<string[]> {
  if (!(await stat(place).catch(() => undefined))?.isDirectory()) return [path.normalize(place)];
  return (await listFolder(place)).filter((name) => /\.json$/i.test(name)).map((name) => path.join(place, name));
}

/** The review is the one that most results belong to. Says why each other result is no part of it. */
function sortOut(results: ShardResult[]): { members: ShardResult[]; strangers: string[] } {
  const reviews = groupBy(results, ({ shard }) => `${shard.change} ${shard.settings} ${shard.count}`);
  const [largest = []] = [...reviews.values()].sort((a, b) => b.length - a.length);
  const byIndex = [...groupBy(largest, ({ shard }) => shard.index).values()];
  return {
    members: byIndex.map(([first]) => first!).sort((a, b) => a.shard.index - b.shard.index),
    strangers: [
      ...results.filter((result) => !largest.includes(result)).map((result) => differenceOf(result, largest[0]!)),
      ...byIndex
        .filter((same) => same.length > 1)
        .map((same) => `${same.map(({ source }) => source).join(' and ')} are the same shard. Give only one.`),
    ],
  };
}

function differenceOf({ source, shard }: ShardResult, usual: ShardResult): string {
  if (shard.change !== usual.shard.change)
    return `${source} is from another change than ${usual.source}. Review the same commit in every shard, and write the results outside the checkout.`;
  if (shard.count !== usual.shard.count)
    return `${source} is one of ${shard.count} shards, and ${usual.source} one of ${usual.shard.count}.`;
  return `${source} was made with other settings or another Plumbline than ${usual.source}.`;
}

function totalOf(spends: Spend[]): Spend {
  const total = { ...NO_SPEND };
  for (const key of Object.keys(total) as (keyof Spend)[]) total[key] = sum(spends, (spend) => spend[key]);
  return total;
}
