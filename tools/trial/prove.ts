// Puts real and invented faults to a test, and counts the proofs. docs/benchmarks.md says how to use it.
import { execFileSync } from 'node:child_process';
import { appendFileSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import * as z from 'zod';
import { PROJECT } from '../cache';
import { withPytestAndGo } from '../pinned-runners';
import { Answers } from './answers';
import { runPlumbline } from './runner';

const ID = 'F1';

const faultSchema = z.object({
  name: z.string().regex(/^[\w.-]+$/),
  repository: z.string(),
  commit: z.string(),
  /** The commit that fixed it. An invented fault has none. */
  fix: z.string().optional(),
  /** A `node_modules` to use. */
  packages: z.string().optional(),
  finding: z.object({ title: z.string(), description: z.string(), file: z.string(), snippet: z.string() }),
});
type Fault = z.infer<typeof faultSchema>;

const proofSchema = z.object({ status: z.string(), reason: z.string() });
const replySchema = z.object({
  findings: z.tuple([z.object({ proof: proofSchema.optional() })]),
  steps: z.array(z.object({ name: z.string() })),
});

interface Row {
  name: string;
  isReal: boolean;
  status: string;
  attempts: number;
  /** Whether the test passes with the project's own fix. */
  isGreenOnFix?: boolean;
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { live: { type: 'boolean' }, only: { type: 'string', default: '' } },
});
const [listFile, work] = positionals.map((given) => path.resolve(given));
if (!listFile || !work) throw new Error('Usage: npm run trial:prove -- FAULTS.json FOLDER [--live] [--only NAME]');
if (!path.relative(PROJECT, work).startsWith('..'))
  throw new Error("Choose a folder outside the project: other people's code is written in it.");

function git(cwd: string, ...args: string[]): void {
  execFileSync('git', ['-c', 'user.name=Trial', '-c', 'user.email=trial@example.invalid', ...args], {
    cwd,
    stdio: 'pipe',
  });
}

function unpack(repository: string, commit: string, folder: string): void {
  const input = execFileSync('git', ['archive', commit], { cwd: repository, maxBuffer: Infinity });
  execFileSync('tar', ['-x'], { cwd: folder, input });
}

function reset(folder: string): void {
  git(folder, 'reset', '--quiet', '--hard');
  git(folder, 'clean', '--quiet', '-ffdx', '--exclude=/node_modules');
}

/** The files alone, since the history would show whoever answers the fix, or that there is none. */
function checkOut({ repository, commit, packages }: Fault, folder: string): void {
  if (existsSync(folder)) return reset(folder);
  mkdirSync(folder, { recursive: true });
  unpack(repository, commit, folder);
  git(folder, 'init', '--quiet');
  git(folder, 'add', '--all');
  git(folder, 'commit', '--quiet', '--message=Start');
  appendFileSync(path.join(folder, '.git/info/exclude'), '/node_modules\n');
  if (packages) symlinkSync(packages, path.join(folder, 'node_modules'));
}

async function tryFault(fault: Fault, home: string): Promise<Row | undefined> {
  const [cwd, findingFile] = [path.join(home, 'repository'), path.join(home, 'finding.json')];
  const answers = new Answers(path.join(home, 'answers'), / attempt \d$/);
  const run = (...args: string[]): Promise<string> =>
    runPlumbline([...args, '--json'], cwd, values.live ? undefined : answers, withPytestAndGo);
  checkOut(fault, cwd);
  const finding = { ...fault.finding, id: ID, severity: 'high', category: 'correctness' };
  writeFileSync(findingFile, JSON.stringify({ dimension: 'quality', findings: [finding] }));
  try {
    await run('import', findingFile);
    const output = await run('prove', ID, '--yes');
    writeFileSync(path.join(home, 'result.json'), output);
    for (const file of answers.waiting) console.log(`Waiting for an answer: ${file}`);
    if (answers.waiting.length) return undefined;
    const { findings, steps } = replySchema.parse(JSON.parse(output));
    const status = findings[0].proof?.status ?? 'no answer';
    const attempts = steps.filter(({ name }) => name.startsWith('prove/write')).length;
    const row = { name: fault.name, isReal: !!fault.fix, status, attempts };
    if (!fault.fix || status !== 'proved') return row;
    unpack(fault.repository, fault.fix, cwd);
    const { proof } = z.object({ proof: proofSchema }).parse(JSON.parse(await run('prove', ID, '--run', '--yes')));
    return { ...row, isGreenOnFix: proof.status === 'not-reproduced' };
  } finally {
    reset(cwd);
  }
}

const faults = z
  .array(faultSchema)
  .parse(JSON.parse(readFileSync(listFile, 'utf8')))
  .filter(({ name }) => name.includes(values.only));
const rows: Row[] = [];
for (const fault of faults) {
  const row = await tryFault(fault, path.join(work, fault.name));
  if (row) rows.push(row);
}
const [real, invented] = [rows.filter(({ isReal }) => isReal), rows.filter(({ isReal }) => !isReal)];
const provedAmong = (some: Row[]): string =>
  `${some.filter(({ status }) => status === 'proved').length} of ${some.length}`;
if (rows.length) console.table(rows);
console.log(`Real faults proved: ${provedAmong(real)}`);
console.log(`  at the first attempt: ${real.filter((row) => row.status === 'proved' && row.attempts === 1).length}`);
console.log(`  whose test passes with the project's own fix: ${real.filter((row) => row.isGreenOnFix).length}`);
console.log(`Invented faults proved: ${provedAmong(invented)}`);
if (rows.length < faults.length) console.log(`Still waiting for answers: ${faults.length - rows.length}`);
