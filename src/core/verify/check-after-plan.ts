import type { RunOptions } from '../config/run-options';
import { hasChangedFiles, type Execution } from '../execute/execution';
import type { Scope } from '../git/scope';
import { currentEcwSession } from '../knowledge/ecw-session';
import type { SavedPlan } from '../plan/plan';
import type { ReviewRequest } from '../review/prepare-review';
import { list, paragraphs } from '../text/markdown';
import type { VerifyRequest } from './prepare-verification';

export type CheckKind = Exclude<Execution['check'], 'none'>;

export type PlanCheck = { options: RunOptions } & (
  { kind: 'verify'; request: VerifyRequest } | { kind: 'review'; request: ReviewRequest }
);

/** What may follow a plan that has edited something: the check that the user chose, and one that starts unasked. */
export async function checksDue(
  root: string,
  saved: SavedPlan,
  execution: Execution,
): Promise<{ chosen?: CheckKind; automatic?: CheckKind }> {
  if (!execution.tasks.some(hasChangedFiles)) return {};
  return {
    chosen: execution.check === 'none' ? undefined : execution.check,
    automatic: (await isVerifiedUnasked(root, saved, execution)) ? 'verify' : undefined,
  };
}

/** `options` go over the user's own. */
export function checkAfter(kind: CheckKind, saved: SavedPlan, execution: Execution): PlanCheck {
  const options = execution.checkAgent ? { agents: [execution.checkAgent], roles: undefined } : {};
  return kind === 'verify'
    ? { kind, options, request: { plan: saved.source, scope: scopeAfter(saved, execution) } }
    : { kind, options, request: reviewAfter(saved, execution) };
}

/** The check after a plan looks at all that has changed since its checkpoint. */
function scopeAfter({ title }: SavedPlan, { checkpoint }: Execution): Extract<Scope, { kind: 'since' }> {
  return { kind: 'since', tree: checkpoint, label: `the changes for “${title}”` };
}

function reviewAfter(saved: SavedPlan, execution: Execution): ReviewRequest {
  const { requirements, notes, plan } = saved;
  const criteria = plan.tasks.flatMap(({ id, acceptance }) => acceptance.map((criterion) => `${id}: ${criterion}`));
  return {
    scope: scopeAfter(saved, execution),
    intent: paragraphs(requirements, notes, criteria.length > 0 && `Acceptance criteria:\n${list(criteria)}`),
  };
}

/** Whether the session that a finished plan came from asks for its next step, verification, to start by itself. */
async function isVerifiedUnasked(root: string, { own }: SavedPlan, { tasks, tests }: Execution): Promise<boolean> {
  if (!own?.ecwSession || tests?.isBroken || tasks.some(({ state }) => state !== 'done')) return false;
  const session = await currentEcwSession(root).catch(() => undefined);
  return session?.id === own.ecwSession && session.autoContinue;
}
