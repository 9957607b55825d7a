import type * as z from 'zod';
import { readConfig } from '../config/config';
import type { RunOptions } from '../config/run-options';
import { snapshotWorkingTree } from '../git/snapshot';
import { snapshotSource } from '../git/source';
import type { Host } from '../runs/host';
import { readInput, resumeRun, startRun } from '../runs/lifecycle';
import { readingContext, readProjectContext } from '../runs/project-context';
import type { Outcome, RunRecord } from '../runs/record';
import type { Run } from '../runs/run';
import type { Workflow } from '../runs/workflows';
import { refuseForeignState } from '../store/state';
import { count } from '../text/format';
import { oneLine } from '../text/plain';
import { FindingBoard } from './board';
import { todaysFindings } from './catalog';
import type { FindingView } from './view';

export interface FindingRunResult {
  outcome: Outcome;
  record: RunRecord;
  /** Those that it was about, as they are now. */
  findings: FindingView[];
}

export interface FindingWork<Input> {
  input: Input;
  board: FindingBoard;
  findings: FindingView[];
  /** The ground rules, and the team's rules for these findings' files. */
  context: string;
  host: Host;
}

/** A small workflow that works on stored findings in today's files. `work` says whether the run passes. */
export class FindingWorkflow<Input extends { ids: string[] }> {
  constructor(
    private readonly workflow: Workflow,
    private readonly schema: z.ZodType<Input>,
    private readonly work: (given: FindingWork<Input>) => Promise<boolean>,
  ) {}

  async start(root: string, title: string, input: Input, host: Host, options: RunOptions): Promise<FindingRunResult> {
    const [{ team }, { tree }] = await Promise.all([readConfig(root), snapshotWorkingTree(root)]);
    await refuseForeignState(root, await snapshotSource(root, tree).list());
    return this.carryOut(
      await startRun(root, host, team, { workflow: this.workflow, title, snapshot: tree, options }, input),
      tree,
      input,
      host,
    );
  }

  async resume(root: string, record: RunRecord, host: Host, options: RunOptions): Promise<FindingRunResult> {
    const [{ team }, { tree }, input] = await Promise.all([
      readConfig(root),
      snapshotWorkingTree(root),
      readInput(root, record, this.schema, 'Start it again.'),
    ]);
    return this.carryOut(await resumeRun(root, host, team, record, options), tree, input, host);
  }

  private carryOut(run: Run, tree: string, input: Input, host: Host): Promise<FindingRunResult> {
    return run.guard(async () => {
      const board = await FindingBoard.open(run, snapshotSource(run.root, tree), new Map());
      const findings = board.findings.filter(({ id }) => input.ids.includes(id));
      const project = await readProjectContext(
        run.root,
        findings.flatMap(({ file }) => file ?? []),
      );
      const hasPassed = await this.work({ input, board, findings, context: readingContext(project.text), host });
      return {
        outcome: await run.finish(hasPassed ? 'passed' : 'failed'),
        record: run.record,
        findings: await todaysFindings(run.root, input.ids),
      };
    });
  }
}

export function titleOfFindings(findings: { title: string }[]): string {
  return findings.length === 1 ? oneLine(findings[0]!.title, 100) : count(findings.length, 'finding');
}
