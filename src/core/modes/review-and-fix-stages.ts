import * as z from 'zod';
import { readConfig } from '../config/config';
import { loadCatalog } from '../findings/catalog';
import { compareSeverity, countSeverities, describeCounts, SEVERITIES } from '../findings/severity';
import { isUnresolved, type FindingView } from '../findings/view';
import { resolveRange, type Scope } from '../git/scope';
import { skipReasonByName } from '../git/skip-rules';
import { workingSource } from '../git/source';
import { prepareReview, type ReviewRequest } from '../review/prepare-review';
import { resumeReview, startReview } from '../review/review';
import { count, formatPlace } from '../text/format';
import { resumeFix, startFix } from '../verify/finding-actions';
import { requireComplete, type ModeRun } from './mode-run';
import { fingerprint } from './test-stages';

export type Since = Extract<Scope, { kind: 'since' }>;

const sinceSchema = z.object({ kind: z.literal('since'), tree: z.string(), label: z.string() });

const reviewedSchema = z.object({
  isPassed: z.boolean(),
  summary: z.string(),
  findings: z.array(z.object({ id: z.string(), severity: z.enum(SEVERITIES), text: z.string() })),
  files: z.string(),
  /** Where the change began. It stays the same when fixes add uncommitted edits to a branch. */
  scope: sinceSchema,
  /** The workflow session that it went to. */
  session: z.string().optional(),
});

export type ReviewStageResult = z.infer<typeof reviewedSchema>;

export function describeFinding({ id, severity, title, file, line }: FindingView): string {
  return `${id} (${severity}): ${title}, ${formatPlace(file, line)}`;
}

/** The change since `given`, else the uncommitted work or the branch, and whether there is anything in it. */
export async function findChange(root: string, given?: Since): Promise<{ scope: Since; isEmpty: boolean }> {
  const { base } = (await readConfig(root)).review;
  const { from, label, changes } = await resolveRange(root, given ?? { kind: 'default', base });
  return { scope: { kind: 'since', tree: from, label }, isEmpty: changes.every(({ file }) => skipReasonByName(file)) };
}

export function reviewStage(
  mode: ModeRun,
  name: string,
  request: Omit<ReviewRequest, 'scope'> & { scope?: Since },
): Promise<ReviewStageResult> {
  const { root } = mode;
  return mode.stage({
    name,
    phase: 'reviewing',
    schema: reviewedSchema,
    work: async (host, options, unfinished) => {
      const [{ scope, isEmpty }, files] = await Promise.all([findChange(root, request.scope), fingerprint(root)]);
      if (isEmpty && !unfinished)
        return { isPassed: true, summary: 'There was no change to review.', findings: [], files, scope };
      // With several active sessions and nobody to ask, the review goes to the newest.
      const ask = host.ask ?? ((): Promise<number> => Promise.resolve(0));
      const { outcome, findings, record } = requireComplete(
        unfinished
          ? await resumeReview(root, unfinished, host, options)
          : await startReview(root, await prepareReview(root, { ...request, scope }, ask), host, options),
      );
      const open = findings.filter(isUnresolved);
      return {
        isPassed: outcome === 'passed',
        summary: `The review has ${describeCounts(countSeverities(open))}.`,
        findings: open.map((each) => ({ id: each.id, severity: each.severity, text: describeFinding(each) })),
        files,
        scope,
        session: record.session,
      };
    },
    summarize: ({ summary }) => summary,
  });
}

/** The least severity that cycles go on for: the team's own gate where it has one. */
export async function thresholdOf(root: string): Promise<FindingView['severity']> {
  const { failOn } = (await readConfig(root)).review;
  return !failOn || failOn === 'never' ? 'high' : failOn;
}

export function atOrAbove(
  { findings }: ReviewStageResult,
  threshold: FindingView['severity'],
): ReviewStageResult['findings'] {
  return findings.filter(({ severity }) => compareSeverity(severity, threshold) <= 0);
}

export async function fixStage(mode: ModeRun, name: string, asked: string[]): Promise<void> {
  const { root } = mode;
  await mode.stage({
    name,
    phase: 'fixing',
    schema: z.number(),
    writes: true,
    work: async (host, options, unfinished) => {
      // The user may have dismissed some since the review.
      const { findings } = await loadCatalog(workingSource(root));
      const ids = asked.filter((id) => findings.some((finding) => finding.id === id && isUnresolved(finding)));
      if (!ids.length && !unfinished) return 0;
      const result = unfinished
        ? await resumeFix(root, unfinished, host, options)
        : await startFix(root, { ids }, host, options);
      return requireComplete(result).findings.filter(({ status }) => status === 'fixed').length;
    },
    summarize: (fixed) => `${fixed} of ${count(asked.length, 'finding')} fixed.`,
  });
}
