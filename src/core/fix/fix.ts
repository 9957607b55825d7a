import * as z from 'zod';
import { readConfig } from '../config/config';
import type { RunOptions } from '../config/run-options';
import { keepEdits, readAuthorship } from '../edits/authorship';
import type { EditStart } from '../edits/edit-start';
import { endHandover } from '../edits/handover';
import { withWriter } from '../edits/writer';
import { InputError } from '../errors';
import { namedAmong, requireOpen, takeUpFindings, todaysFindings } from '../findings/catalog';
import { titleOfFindings } from '../findings/finding-run';
import { bySeverity, isProved, isUnresolved, type FindingView } from '../findings/view';
import { editSchema, type Edit } from '../git/edit';
import { snapshotWorkingTree } from '../git/snapshot';
import { snapshotSource } from '../git/source';
import { chooseTests, testChoiceSchema } from '../project-tests/suites';
import { withTestLock } from '../prove/test-file';
import type { Host } from '../runs/host';
import { readInput, resumeRun, startRun } from '../runs/lifecycle';
import { readProjectContext } from '../runs/project-context';
import type { Outcome, RunRecord } from '../runs/record';
import type { Run } from '../runs/run';
import { refuseForeignState } from '../store/state';
import { boardOf, checkFixed, openIn, type Background } from './check';
import { Fixer } from './fixer';
import { fixBatchesOf, saveFix, type FixRecord } from './record';

const inputSchema = z.object({
  ids: z.array(z.string()),
  tests: testChoiceSchema.optional(),
  /** What an agent wrote in a terminal. */
  handed: editSchema.optional(),
  /** Other files changed there too. */
  hasOtherChanges: z.boolean().optional(),
});
type Input = z.infer<typeof inputSchema>;

export interface FixRequest {
  /** Without any, every open finding. */
  ids: string[];
  /** Instead of the team's or the detected command. False for no tests. */
  test?: string | false;
  /** The edits were made in a terminal since then, and only need checking. */
  handedOver?: EditStart;
}

export interface FixResult {
  outcome: Outcome;
  record: RunRecord;
  fix: FixRecord;
  /** Those that were asked for, as they stand today. */
  findings: FindingView[];
}

/** The open findings with these ids. Those that another tool left are taken into the store, so that they can close. */
export async function findingsToFix(root: string, ids: string[]): Promise<FindingView[]> {
  const chosen = await takeUpFindings(root, (all) =>
    ids.length ? requireOpen(namedAmong(all, ids)).sort(bySeverity) : all.filter(isUnresolved),
  );
  if (!chosen.length) throw new InputError('There is no open finding to fix.');
  return chosen;
}

export async function startFixRun(
  root: string,
  request: FixRequest,
  host: Host,
  options: RunOptions,
): Promise<FixResult> {
  const handed =
    request.handedOver && (await readAuthorship(root, request.handedOver).finally(() => endHandover(root)));
  const [{ team }, { tree }] = await Promise.all([readConfig(root), snapshotWorkingTree(root)]);
  await refuseForeignState(root, await snapshotSource(root, tree).list());
  const findings = await findingsToFix(root, request.ids);
  if (handed) await keepEdits(root, handed.edit);
  const input = {
    ids: findings.map(({ id }) => id),
    tests: await chooseTests(root, request.test),
    handed: handed?.edit,
    hasOtherChanges: handed && handed.others.files.length > 0,
  };
  const title = titleOfFindings(findings);
  const open = (): Promise<Run> =>
    startRun(root, host, team, { workflow: 'fix', title, snapshot: tree, options }, input);
  return conduct(root, host, input, { title, branch: host.parent?.branch }, open);
}

export async function resumeFixRun(
  root: string,
  record: RunRecord,
  host: Host,
  options: RunOptions,
): Promise<FixResult> {
  const [{ team }, input] = await Promise.all([
    readConfig(root),
    readInput(root, record, inputSchema, 'Fix the findings again: those that were fixed stay so.'),
  ]);
  return conduct(root, host, input, record, () => resumeRun(root, host, team, record, options));
}

async function conduct(
  root: string,
  host: Host,
  input: Input,
  { title, branch }: Pick<RunRecord, 'title' | 'branch'>,
  open: () => Promise<Run>,
): Promise<FixResult> {
  const { ids, tests, handed } = input;
  async function fix(
    work: (run: Run, background: Background, asked: FindingView[]) => Promise<FixRecord>,
  ): Promise<FixResult> {
    const run = await open();
    return run.guard(async () => {
      const asked = await todaysFindings(root, ids);
      const project = await readProjectContext(
        root,
        asked.flatMap(({ file }) => file ?? []),
      );
      for (const warning of project.warnings) run.progress.warn(warning);
      const record = await work(run, { project: project.text }, asked);
      const findings = await todaysFindings(root, ids);
      const outcome = await run.finish(findings.some(isUnresolved) ? 'failed' : 'passed');
      return { outcome, record: run.record, fix: record, findings };
    });
  }
  if (handed) return fix((run, background) => checkOnly(run, background, host, handed, input));
  return withWriter(root, { activity: `the fix of “${title}”`, branch }, (writer) =>
    fix(async (run, background, asked) => {
      const fixer = await Fixer.open(run, { host, writer, tests }, background);
      const outdated = fixer.record.batches.length ? [] : asked.filter(({ status }) => status === 'outdated');
      // The user may have fixed these already.
      if (outdated.length)
        await checkFixed(
          await boardOf(run, (await snapshotWorkingTree(root)).tree),
          outdated,
          background,
          host,
          'first',
        );
      await fixer.fixBatches(fixer.record.batches.length ? [] : fixBatchesOf(asked));
      return fixer.record;
    }),
  );
}

/** Has edits judged that were made in a terminal, and keeps them whatever comes of it. */
async function checkOnly(
  run: Run,
  background: Background,
  host: Host,
  edit: Edit,
  { ids, hasOtherChanges }: Input,
): Promise<FixRecord> {
  const batches = [{ file: null, findings: ids, attempts: [], isFinished: true }];
  const record = { id: run.id, startedAt: run.record.startedAt, batches, edits: edit.files.length ? [edit] : [] };
  await run.save(() => saveFix(run.root, record));
  if (hasOtherChanges)
    run.progress.warn('Some files changed with no sign that the agent did it. Undo leaves those alone.');
  if (!edit.files.length && !hasOtherChanges) return record;
  run.phase('checking');
  const board = await boardOf(run, run.record.snapshot);
  const open = openIn(board, ids);
  const check = (): Promise<unknown> => checkFixed(board, open, background, host);
  await (open.some(isProved) ? withTestLock(run.root, check) : check());
  return record;
}
