import * as z from 'zod';
import type { RunOptions } from '../config/run-options';
import { InputError } from '../errors';
import type { Proof } from '../findings/finding';
import { FindingWorkflow, type FindingRunResult } from '../findings/finding-run';
import { updateFindings } from '../findings/store';
import { currentBranch } from '../git/history';
import { workingSource } from '../git/source';
import { attemptProof } from '../prove/attempt-proof';
import { NEEDS_YES } from '../prove/consent';
import { proveWorkflow, startProving } from '../prove/prove';
import type { Host } from '../runs/host';
import { readInput } from '../runs/lifecycle';
import { fence } from '../runs/prompt';
import type { Outcome, RunRecord } from '../runs/record';
import { formatPlace } from '../text/format';
import { paragraphs } from '../text/markdown';
import { oneLine } from '../text/plain';
import { rule } from './rulings';
import { isId } from './run-round';
import { listVerifications } from './verification';
import { readVerificationView, type RequirementRow } from './verification-view';

const inputSchema = z.object({
  ids: z.array(z.string()),
  requirement: z.string(),
  brief: z.string(),
  file: z.string().optional(),
  yes: z.boolean(),
});

export interface RequirementProof {
  outcome: Outcome;
  record: RunRecord;
  proof?: Proof;
}

async function rowOf(root: string, id: string): Promise<RequirementRow> {
  const branch = (await currentBranch(root)) ?? null;
  const verification = (await listVerifications(root)).find((each) => each.branch === branch);
  const row =
    verification &&
    (await readVerificationView(workingSource(root), verification)).requirements.find((each) => isId(id, each.id));
  if (!row)
    throw new InputError(`There is no finding or requirement "${id}". "plumbline findings" lists the findings.`);
  return row;
}

/** Puts a requirement of the latest verification to a test. One that fails its test becomes a must-fix, with that proof. */
export async function proveRequirement(
  root: string,
  id: string,
  yes: boolean,
  host: Host,
  options: RunOptions,
): Promise<RequirementProof> {
  if (!yes && !host.ask) throw new InputError(NEEDS_YES);
  const row = await rowOf(root, id);
  if (row.state === 'must-fix' && row.finding) {
    const result = await startProving(root, { ids: [row.finding], yes }, host, options);
    return { ...result, proof: result.findings[0]?.stored.proof };
  }
  if (row.verdict !== 'cannot-tell')
    throw new InputError(
      `${row.id} is ${row.verdict}. Only a requirement that deviates, or that no agent could judge, is put to a test.`,
    );
  const evidence = row.evidence.map(({ file, line, quote }) => `${formatPlace(file, line)}:\n${quote}`);
  const brief = fence(
    `claim ${row.id}`,
    paragraphs(
      `The code does not meet this requirement: ${row.text}`,
      `An agent that only read the code could not tell: ${row.reason}`,
      ...evidence,
    ),
  );
  let proof: Proof | undefined;
  const workflow = new FindingWorkflow('prove', inputSchema, async ({ input, board: { run }, context }) => {
    proof = await attemptProof({ run, host, context, yes }, { id: row.id, brief, file: input.file });
    if (proof?.status !== 'proved') return true;
    const view = await rule(root, { ids: [row.id], isAccepted: false, reason: proof.reason });
    const finding = view.requirements.find((each) => each.id === row.id)?.finding;
    await updateFindings(root, ({ findings, outlines }) => ({
      outlines,
      findings: findings.flatMap((each) => (each.id === finding ? { ...each, proof } : [])),
    }));
    return true;
  });
  const input = { ids: [], requirement: row.id, brief, file: row.evidence[0]?.file ?? undefined, yes };
  return { ...(await workflow.start(root, oneLine(`${row.id}: ${row.text}`, 100), input, host, options)), proof };
}

/** Resumes the proof of findings, or starts that of a requirement anew. */
export async function resumeProving(
  root: string,
  record: RunRecord,
  host: Host,
  options: RunOptions,
): Promise<FindingRunResult> {
  const { requirement, yes } = await readInput(root, record, inputSchema.partial(), 'Prove it again.');
  if (!requirement) return proveWorkflow.resume(root, record, host, options);
  return { ...(await proveRequirement(root, requirement, !!yes, host, options)), findings: [] };
}
