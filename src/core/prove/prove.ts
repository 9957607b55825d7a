import pLimit from 'p-limit';
import * as z from 'zod';
import type { RunOptions } from '../config/run-options';
import { InputError } from '../errors';
import { namedAmong, requireOpen, takeUpFindings } from '../findings/catalog';
import type { WrittenTest } from '../findings/finding';
import { FindingWorkflow, titleOfFindings, type FindingRunResult } from '../findings/finding-run';
import { briefOf } from '../findings/prompt-text';
import { describeProof, PROOF_LABELS } from '../findings/proof-labels';
import { isProved, type FindingView } from '../findings/view';
import { gitRecords } from '../git/git';
import { findTree } from '../git/history';
import type { Source } from '../git/source';
import type { Host } from '../runs/host';
import { STATE_FOLDER } from '../store/paths';
import { readState, refuseForeignState } from '../store/state';
import { count } from '../text/format';
import { mayRunTest, requireWayToAgree } from './consent';
import { Prover, type Claim } from './prover';
import { runProof, type TestOutcome } from './run-proof';
import { withTestLock } from './test-file';

const MARGIN_LINES = 25;
const ABOUT_FORM =
  /^(code-smell|duplication|complexity|naming|testability|readability|documentation|convention-violation|inconsistent-style|deprecated-api)$/;

export interface ProveRequest {
  /** Without any, all that are worth proving. */
  ids: string[];
  yes?: boolean;
}

function isAboutBehaviour({ stored }: FindingView): boolean {
  return stored.reports.some(
    ({ dimension, category }) => !['maintainability', 'architecture'].includes(dimension) && !ABOUT_FORM.test(category),
  );
}

/** The open `now` findings about behaviour that have not been put to a test. */
export function isWorthProving(finding: FindingView): boolean {
  const { status, tier, stored } = finding;
  return (
    status === 'open' && tier === 'now' && (!stored.proof || !!stored.proof.isPending) && isAboutBehaviour(finding)
  );
}

/** The tree that the change began from, as the run that found the finding saw it. */
async function baseOf(root: string, { stored: { run } }: FindingView): Promise<string | undefined> {
  if (!run) return undefined;
  const input = await readState(root, `runs/${run}/input.json`, z.object({ from: z.string() })).catch(() => undefined);
  return input && findTree(root, input.from);
}

async function claimOf(source: Source, finding: FindingView): Promise<Claim> {
  const { id, file, stored } = finding;
  const [brief, base] = await Promise.all([briefOf([finding], source, MARGIN_LINES), baseOf(source.root, finding)]);
  return { id, brief, file: file ?? undefined, base, earlier: stored.proof };
}

export const proveWorkflow = new FindingWorkflow(
  'prove',
  z.object({ ids: z.array(z.string()), yes: z.boolean() }),
  async ({ input, board, findings, context, host }) => {
    const { run } = board;
    run.phase('proving');
    const prover = new Prover(run, host, context, input.yes);
    const prove = async (finding: FindingView): Promise<void> => {
      const proof = await prover.prove(await claimOf(board.source, finding));
      // A failed attempt takes nothing from a proof that Plumbline has already seen.
      if (!proof || (proof.status === 'not-run' && isProved(finding))) return;
      await board.amend(new Map([[finding.id, (now) => ({ ...now, proof })]]));
    };
    const left = findings.filter(({ stored }) => stored.proof?.run !== run.id);
    // With a budget, each has all its attempts before the next begins, so that the money goes to the gravest.
    await pLimit(run.budget ? 1 : run.concurrency).map(left, prove);
    return true;
  },
);

export async function startProving(
  root: string,
  { ids, yes = false }: ProveRequest,
  host: Host,
  options: RunOptions,
): Promise<FindingRunResult> {
  await requireWayToAgree(root, host, yes);
  const findings = await takeUpFindings(root, (all) =>
    ids.length ? requireOpen(namedAmong(all, ids)) : all.filter(isWorthProving),
  );
  if (!findings.length)
    throw new InputError('No open finding about behaviour is left to prove. To prove another, name it.');
  const input = { ids: findings.map(({ id }) => id), yes };
  return proveWorkflow.start(root, titleOfFindings(findings), input, host, options);
}

export function testOf({ id, stored }: FindingView): WrittenTest {
  if (!stored.proof?.test) throw new InputError(`${id} has no test. "plumbline prove ${id}" has one written.`);
  return stored.proof.test;
}

/** Runs a finding's test again, and changes nothing. */
export async function runTestOf(root: string, finding: FindingView, host: Host, yes = false): Promise<TestOutcome> {
  const test = testOf(finding);
  await refuseForeignState(root, await gitRecords(root, ['ls-files', '-z', '--', `:(icase)${STATE_FOLDER}`]));
  await requireWayToAgree(root, host, yes);
  if (!(await mayRunTest(root, host, test, yes))) throw new InputError('The test was not run.');
  return withTestLock(root, () => runProof(root, test, host));
}

/** The result of running a stored test again. */
export function describeTestRun({ status, reason }: TestOutcome): string {
  return status === 'not-reproduced' ? 'The test passes.' : reason;
}

export function describeProofs(findings: FindingView[]): string {
  const proofs = findings.flatMap(({ stored }) => stored.proof ?? []);
  if (findings.length === 1 && proofs[0]) return `${PROOF_LABELS[proofs[0].status]} ${describeProof(proofs[0])}`;
  return `Proved ${findings.filter(isProved).length} of ${count(findings.length, 'finding')}.`;
}
