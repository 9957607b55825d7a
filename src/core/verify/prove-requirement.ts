import * as z from 'zod';
import type { RunOptions } from '../config/run-options';
import { InputError } from '../errors';
import type { Proof } from '../findings/finding';
import { FindingWorkflow, type FindingRunResult } from '../findings/finding-run';
import { currentBranch } from '../git/history';
import { workingSource } from '../git/source';
import { requireWayToAgree } from '../prove/consent';
import { proveWorkflow, startProving } from '../prove/prove';
import { Prover, type Claim } from '../prove/prover';
import type { Host } from '../runs/host';
import { readInput, refuseIfBusy } from '../runs/lifecycle';
import { fence } from '../runs/prompt';
import type { RunRecord } from '../runs/record';
import { formatPlace } from '../text/format';
import { paragraphs } from '../text/markdown';
import { oneLine } from '../text/plain';
import { nameOfRow } from './labels';
import { rule } from './rulings';
import { isId } from './run-round';
import { listVerifications, saveVerification, type Verification } from './verification';
import { readVerificationView, type RequirementRow } from './verification-view';

export interface RequirementRef {
  requirement: string;
  /** Without one, the latest of this branch. */
  verification?: string;
}

export interface ProofResult extends FindingRunResult {
  /** For a requirement that no agent could judge. Any other proof is on its finding. */
  requirement?: { id: string; proof?: Proof };
}

const inputSchema = z.object({
  ids: z.array(z.string()),
  requirement: z.string(),
  verification: z.string(),
  yes: z.boolean(),
});

async function findRow(
  root: string,
  ref: RequirementRef,
): Promise<{ verification: Verification; row: RequirementRow }> {
  const branch = (await currentBranch(root)) ?? null;
  const verification = (await listVerifications(root)).find((each) =>
    ref.verification ? each.id === ref.verification : each.branch === branch,
  );
  const view = verification && (await readVerificationView(workingSource(root), verification));
  const row = view?.requirements.find(({ id }) => isId(ref.requirement, id));
  if (!verification || !row)
    throw new InputError(
      `There is no finding or requirement "${ref.requirement}". "plumbline findings" lists the findings.`,
    );
  return { verification, row };
}

/** Its evidence may not be where the fault is, so the test need not reach any one file. */
function claimOf({ id, text, reason, evidence, proof }: RequirementRow): Claim {
  const brief = paragraphs(
    `The code does not meet this requirement: ${text}`,
    `An agent that only read the code could not tell: ${reason}`,
    ...evidence.map(({ file, line, quote }) => `${formatPlace(file, line)}:\n${quote}`),
  );
  return { id, brief: fence(`claim ${id}`, brief), earlier: proof };
}

const requirementWorkflow = new FindingWorkflow('prove', inputSchema, async ({ input, board, context, host }) => {
  const { run } = board;
  run.phase('proving');
  const { row } = await findRow(run.root, input);
  const proof = await new Prover(run, host, context, input.yes).prove(claimOf(row));
  if (!proof) return true;
  await refuseIfBusy(run.root, 'verify');
  // Read again, since the user may have ruled on others meanwhile.
  const { verification } = await findRow(run.root, input);
  verification.requirements.find(({ id }) => id === row.id)!.proof = proof;
  await saveVerification(run.root, verification);
  if (proof.status === 'proved')
    await rule(run.root, { ids: [row.id], isAccepted: false, reason: proof.reason, verification: verification.id });
  return true;
});

async function withRequirement(root: string, ref: RequirementRef, result: FindingRunResult): Promise<ProofResult> {
  const { id, proof } = (await findRow(root, ref)).row;
  return { ...result, requirement: { id, proof } };
}

/** Puts a requirement to a test. One that fails its test becomes a must-fix, with that proof. */
export async function proveRequirement(
  root: string,
  { yes = false, ...ref }: RequirementRef & { yes?: boolean },
  host: Host,
  options: RunOptions,
): Promise<ProofResult> {
  const { verification, row } = await findRow(root, ref);
  if (row.state === 'must-fix' && row.finding) return startProving(root, { ids: [row.finding], yes }, host, options);
  if (row.state !== 'needs-ruling')
    throw new InputError(
      `${row.id} is “${nameOfRow(row)}”. Only a requirement that deviates, or that no agent could judge, is put to a test.`,
    );
  await requireWayToAgree(root, host, yes);
  const input = { ids: [], requirement: row.id, verification: verification.id, yes };
  const title = oneLine(`${row.id}: ${row.text}`, 100);
  return withRequirement(root, input, await requirementWorkflow.start(root, title, input, host, options));
}

/** Resumes the proof of findings, or of a requirement. */
export async function resumeProving(
  root: string,
  record: RunRecord,
  host: Host,
  options: RunOptions,
): Promise<ProofResult> {
  const { requirement, verification } = await readInput(root, record, inputSchema.partial(), 'Prove it again.');
  if (!requirement) return proveWorkflow.resume(root, record, host, options);
  const result = await requirementWorkflow.resume(root, record, host, options);
  return withRequirement(root, { requirement, verification }, result);
}
