// Reviews real changes in each way, and scores what a user would see. docs/benchmarks.md says how to use it.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import * as z from 'zod';
import { unique } from '../../src/core/collections';
import { field, textField } from '../../src/core/store/json';
import { formatPlace } from '../../src/core/text/format';
import { oneLine } from '../../src/core/text/plain';
import { PROJECT } from '../cache';
import { Answers, withSchema } from './answers';
import { outputOf, runPlumbline } from './runner';
import { idOf, labelsSchema, score, type Shown } from './score';

const changesSchema = z.array(
  z.object({ name: z.string().regex(/^[\w.-]+$/), repository: z.string(), base: z.string(), head: z.string() }),
);
type TrialChange = z.infer<typeof changesSchema>[number];

const plainSchema = z.object({
  findings: z.array(
    z.object({ title: z.string(), description: z.string(), file: z.string().nullish(), line: z.number().nullish() }),
  ),
});

const {
  values,
  positionals: [listFile, ...args],
} = parseArgs({
  allowPositionals: true,
  options: {
    live: { type: 'boolean' },
    only: { type: 'string' },
    ways: { type: 'string', default: 'thorough,quick,plain' },
  },
});
if (!listFile)
  throw new Error('Usage: npm run trial -- CHANGES.json [--live] [--only NAME] [--ways a,b] [-- COMMAND...]');
const data = path.dirname(path.resolve(listFile));
if (!path.relative(PROJECT, data).startsWith('..'))
  throw new Error("Keep the list outside the project: other people's code is written beside it.");

/** A checkout of the change's head, with nothing that an earlier run stored. */
function checkOut({ name, repository, head }: TrialChange): string {
  const folder = path.join(data, name, 'repository');
  if (!existsSync(folder)) {
    execFileSync('git', ['clone', '--quiet', '--shared', '--no-checkout', repository, folder]);
    execFileSync('git', ['checkout', '--quiet', '-B', 'trial', head], { cwd: folder });
  }
  execFileSync('git', ['clean', '--quiet', '-ffdx', '--', '.workflow', '.claude/ecw'], { cwd: folder });
  return folder;
}

async function askDirectly(
  step: string,
  prompt: string,
  schema: z.ZodType,
  cwd: string,
  answers: Answers,
): Promise<unknown> {
  const jsonSchema = z.toJSONSchema(schema, { target: 'draft-7' });
  const saved = answers.to(step, withSchema(prompt, jsonSchema));
  if (saved || !values.live) return saved;
  const flags = [
    '--setting-sources',
    'user',
    '--strict-mcp-config',
    '--output-format',
    'json',
    '--json-schema',
    JSON.stringify(jsonSchema),
  ];
  return field(JSON.parse(await outputOf('claude', ['-p', prompt, ...flags], cwd, process.env)), 'structured_output');
}

async function review(change: TrialChange, way: string): Promise<(Shown & { place: string })[] | undefined> {
  const cwd = checkOut(change);
  const answers = new Answers(path.join(data, change.name, way));
  const placeOf = ({ file, line }: { file?: string | null; line?: number | null }): string =>
    formatPlace(file ?? null, line ?? null);
  if (way === 'plain') {
    const reply = await askDirectly(
      'review',
      `Review this change: \`git diff ${change.base}...HEAD\`.`,
      plainSchema,
      cwd,
      answers,
    );
    for (const file of reply ? [] : answers.waiting) console.log(`Waiting for an answer: ${file}`);
    return reply
      ? plainSchema
          .parse(reply)
          .findings.map((finding) => ({ tier: 'now', reports: [finding], place: placeOf(finding) }))
      : undefined;
  }
  // One call at a time, so that findings get the same ids, and the challenge the same prompt, in every replay.
  const flags = [
    '--base',
    change.base,
    '--max-iterations',
    '0',
    '--concurrency',
    '1',
    '--json',
    ...(way === 'quick' ? ['--quick'] : []),
  ];
  const output = await runPlumbline(['review', ...flags], cwd, values.live ? undefined : answers);
  mkdirSync(path.join(data, change.name), { recursive: true });
  writeFileSync(path.join(data, change.name, `${way}.result.json`), output);
  for (const file of answers.waiting) console.log(`Waiting for an answer: ${file}`);
  const { findings } = JSON.parse(output) as { findings: (Shown & { status: string; file: string; line: number })[] };
  return answers.waiting.length
    ? undefined
    : findings
        .filter(({ status }) => status === 'open')
        .map((finding) => ({ ...finding, tier: finding.tier ?? 'now', place: placeOf(finding) }));
}

async function judge(
  change: TrialChange,
  shown: (Shown & { place: string })[],
): Promise<z.infer<typeof labelsSchema> | undefined> {
  const lines = shown.flatMap(({ reports, place }) =>
    reports.map(
      (report) =>
        `- ${idOf(report)} (${textField(report, 'place') ?? place}): ${oneLine(`${report.title}. ${report.description}`)}`,
    ),
  );
  const cwd = checkOut(change);
  const base = execFileSync('git', ['merge-base', change.base, 'HEAD'], { cwd, encoding: 'utf8' }).trim();
  const prompt = readFileSync(new URL('judge.md', import.meta.url), 'utf8')
    .replace('{{base}}', base)
    .replace('{{findings}}', () => unique(lines).sort().join('\n'));
  const answers = new Answers(path.join(data, change.name, 'judge'));
  const labels = await askDirectly('labels', prompt, labelsSchema, cwd, answers);
  if (!labels) console.log(`Waiting for an answer: ${answers.waiting[0]}`);
  return labels ? labelsSchema.parse(labels) : undefined;
}

const changes = changesSchema
  .parse(JSON.parse(readFileSync(listFile, 'utf8')))
  .filter(({ name }) => name.includes(values.only ?? ''));
const totals: Record<string, Record<string, number>> = {};
for (const change of changes) {
  if (args.length) {
    // Any other command, to try one of its prompts.
    const answers = new Answers(path.join(data, change.name, args[0]!));
    console.log(await runPlumbline(args, checkOut(change), values.live ? undefined : answers));
    for (const file of answers.waiting) console.log(`Waiting for an answer: ${file}`);
    continue;
  }
  const results = new Map<string, Awaited<ReturnType<typeof review>>>();
  for (const way of values.ways.split(',')) results.set(way, await review(change, way));
  const labels =
    [...results.values()].every(Boolean) &&
    (await judge(
      change,
      [...results.values()].flatMap((shown) => shown!),
    ));
  if (!labels) continue;
  const scores = Object.fromEntries([...results].map(([way, shown]) => [way, score(shown!, labels)]));
  for (const [way, figures] of Object.entries(scores))
    for (const [name, value] of Object.entries(figures))
      (totals[way] ??= {})[name] = (totals[way]?.[name] ?? 0) + value;
  console.log(change.name, JSON.stringify(scores));
}
if (Object.keys(totals).length) console.table(totals);
