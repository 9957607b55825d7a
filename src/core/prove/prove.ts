import * as z from 'zod';
import type { RunOptions } from '../config/run-options';
import { InputError } from '../errors';
import { namedAmong, requireOpen, takeUpFindings } from '../findings/catalog';
import { describeProof, PROOF_LABELS } from '../findings/explanation';
import { FindingWorkflow, titleOfFindings, type FindingRunResult } from '../findings/finding-run';
import { briefOf } from '../findings/prompt-text';
import { isProved, type FindingView } from '../findings/view';
import { findTree } from '../git/history';
import type { Host } from '../runs/host';
import { readState } from '../store/state';
import { count } from '../text/format';
import { attemptProof } from './attempt-proof';
import { mayRunTest, NEEDS_YES } from './consent';
import { runProof, type TestOutcome } from './run-proof';
import { withTestLock, type WrittenTest } from './test-file';

const MARGIN_LINES = 25;
const MAX_UNNAMED = 10;
const ABOUT_FORM =
  /^(code-smell|duplication|complexity|naming|testability|readability|documentation|convention-violation|inconsistent-style|deprecated-api)$/;

export interface ProveRequest {
  /** Without any, the `now` findings about behaviour that have not been put to a test, the gravest first. */
  ids: string[];
  /** Chooses among these only. */
  among?: string[];
  yes?: boolean;
}

function isAboutBehaviour({ stored }: FindingView): boolean {
  return stored.reports.some(
    ({ dimension, category }) => !['maintainability', 'architecture'].includes(dimension) && !ABOUT_FORM.test(category),
  );
}

export function isWorthProving(finding: FindingView): boolean {
  return finding.status === 'open' && finding.tier === 'now' && !finding.stored.proof && isAboutBehaviour(finding);
}

/** The tree that the change began from, as the run that found the finding saw it. */
async function baseOf(root: string, { stored: { run } }: FindingView): Promise<string | undefined> {
  const input =
    run &&
    (await readState(root, `runs/${run}/input.json`, z.object({ from: z.string().optional() })).catch(() => undefined));
  return input && input.from ? findTree(root, input.from) : undefined;
}

export const proveWorkflow = new FindingWorkflow(
  'prove',
  z.object({ ids: z.array(z.string()), yes: z.boolean() }),
  async ({ input, board, findings, context, host }) => {
    const { run } = board;
    run.phase('proving');
    await Promise.all(
      findings
        .filter(({ stored }) => stored.proof?.run !== run.id)
        .map(async (finding) => {
          const { id, file, stored } = finding;
          const subject = {
            id,
            brief: await briefOf([finding], board.source, MARGIN_LINES),
            file: file ?? undefined,
            base: await baseOf(run.root, finding),
          };
          const proof = await attemptProof({ run, host, context, yes: input.yes }, subject);
          // A failed attempt takes nothing from a proof that Plumbline has already seen.
          if (proof && !(proof.status === 'not-run' && stored.proof?.status === 'proved'))
            await board.amend(new Map([[id, (now) => ({ ...now, proof })]]));
        }),
    );
    return true;
  },
);

export async function startProving(
  root: string,
  { ids, among, yes = false }: ProveRequest,
  host: Host,
  options: RunOptions,
): Promise<FindingRunResult> {
  if (!yes && !host.ask) throw new InputError(NEEDS_YES);
  const findings = await takeUpFindings(root, (all) =>
    ids.length
      ? requireOpen(namedAmong(all, ids))
      : all.filter((finding) => isWorthProving(finding) && (among?.includes(finding.id) ?? true)).slice(0, MAX_UNNAMED),
  );
  if (!findings.length)
    throw new InputError('No open finding about behaviour is left to prove. To prove another, name it.');
  return proveWorkflow.start(
    root,
    titleOfFindings(findings),
    { ids: findings.map(({ id }) => id), yes },
    host,
    options,
  );
}

export function testOf({ id, stored }: FindingView): WrittenTest {
  if (!stored.proof?.test) throw new InputError(`${id} has no test. "plumbline prove ${id}" has one written.`);
  return stored.proof.test;
}

/** Runs a finding's test again, and changes nothing. */
export async function runTestOf(root: string, finding: FindingView, host: Host, yes = false): Promise<TestOutcome> {
  const test = testOf(finding);
  if (!(await mayRunTest(root, host, test, yes))) throw new InputError(host.ask ? 'The test was not run.' : NEEDS_YES);
  return withTestLock(root, true, () => runProof(root, test, finding.file ?? undefined, host));
}

export function describeProofs(findings: FindingView[]): string {
  const proofs = findings.flatMap(({ stored }) => stored.proof ?? []);
  if (findings.length === 1 && proofs[0]) return `${PROOF_LABELS[proofs[0].status]} ${describeProof(proofs[0])}`;
  return `Proved ${findings.filter(isProved).length} of ${count(findings.length, 'finding')}.`;
}
