import * as z from 'zod';
import { readConfig } from '../config/config';
import type { RunOptions } from '../config/run-options';
import { changeSince, keepEdit, type EditStart } from '../edits/edit-start';
import { refuseIfEditing } from '../edits/one-writer';
import { InputError } from '../errors';
import { loadCatalog } from '../findings/catalog';
import { updateFindings } from '../findings/store';
import { isUnresolved, type FindingView } from '../findings/view';
import { snapshotWorkingTree } from '../git/snapshot';
import { snapshotSource, workingSource } from '../git/source';
import { findTests, testCommandSchema } from '../project-tests/run-tests';
import type { Host } from '../runs/host';
import { readInput, resumeRun, startRun } from '../runs/lifecycle';
import { readProjectContext } from '../runs/project-context';
import type { Outcome, RunRecord } from '../runs/record';
import type { Run } from '../runs/run';
import { refuseForeignState } from '../store/state';
import { count } from '../text/format';
import { oneLine } from '../text/plain';
import { Fixer } from './fixer';
import { fixBatchesOf, type FixRecord } from './record';
import { Tester } from './tester';

const inputSchema = z.object({
  ids: z.array(z.string()),
  tests: testCommandSchema.optional(),
  handed: z.object({ before: z.string(), after: z.string(), files: z.array(z.string()) }).optional(),
});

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
  const { findings, outlines } = await loadCatalog(workingSource(root));
  const named = ids.map((id) => {
    const finding = findings.find((each) => each.id === id) ?? findings.find(({ sources }) => sources.includes(id));
    if (!finding) throw new InputError(`There is no finding "${id}". "plumbline findings" lists them.`);
    if (!isUnresolved(finding)) throw new InputError(`${id} is ${finding.status}. To fix it, reopen it first.`);
    return finding;
  });
  const chosen = findings.filter((finding) => (ids.length ? named.includes(finding) : isUnresolved(finding)));
  if (!chosen.length) throw new InputError('There is no open finding to fix.');
  await updateFindings(root, (held) => ({
    findings: chosen.flatMap(({ id, stored }) => (held.findings.some((each) => each.id === id) ? [] : stored)),
    outlines,
  }));
  return chosen;
}

export async function todaysFindings(root: string, ids: string[]): Promise<FindingView[]> {
  return (await loadCatalog(workingSource(root))).findings.filter(({ id }) => ids.includes(id));
}

export async function startFixRun(
  root: string,
  request: FixRequest,
  host: Host,
  options: RunOptions,
): Promise<FixResult> {
  const [{ team }, { tree }] = await Promise.all([readConfig(root), snapshotWorkingTree(root), refuseIfEditing(root)]);
  await refuseForeignState(root, await snapshotSource(root, tree).list());
  const findings = await findingsToFix(root, request.ids);
  const handed = request.handedOver && (await changeSince(root, request.handedOver));
  if (handed) await keepEdit(root, handed);
  const input = { ids: findings.map(({ id }) => id), tests: await findTests(root, request.test), handed };
  const title = findings.length === 1 ? oneLine(findings[0]!.title, 100) : count(findings.length, 'finding');
  const run = await startRun(root, host, team, { workflow: 'fix', title, snapshot: tree, options }, input);
  return run.guard(() => fix(run, host, input));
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
    refuseIfEditing(root),
  ]);
  const run = await resumeRun(root, host, team, record, options);
  return run.guard(() => fix(run, host, input));
}

async function fix(run: Run, host: Host, { ids, tests, handed }: z.infer<typeof inputSchema>): Promise<FixResult> {
  const asked = await todaysFindings(run.root, ids);
  const project = await readProjectContext(
    run.root,
    asked.flatMap(({ file }) => file ?? []),
  );
  for (const warning of project.warnings) run.progress.warn(warning);
  const fixer = await Fixer.open(run, new Tester(run, host, tests), { project: project.text });
  if (handed) await fixer.checkOnly(ids, handed);
  else await fixer.fixBatches(fixer.record.batches.length ? [] : fixBatchesOf(asked));

  const findings = await todaysFindings(run.root, ids);
  const outcome = await run.finish(findings.some(isUnresolved) ? 'failed' : 'passed');
  return { outcome, record: run.record, fix: fixer.record, findings };
}
