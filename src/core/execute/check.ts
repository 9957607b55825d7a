import type { Scope } from '../git/scope';
import { currentEcwSession } from '../knowledge/ecw-session';
import type { SavedPlan } from '../plan/plan';
import type { ReviewRequest } from '../review/planning';
import { list, paragraphs } from '../text/markdown';
import type { Execution } from './execution';

/** The check after a plan looks at all that has changed since its checkpoint. */
export function scopeAfter({ title }: SavedPlan, { checkpoint }: Execution): Extract<Scope, { kind: 'since' }> {
  return { kind: 'since', tree: checkpoint, label: `the changes for “${title}”` };
}

export function reviewAfter(saved: SavedPlan, execution: Execution): ReviewRequest {
  const { requirements, notes, plan } = saved;
  const criteria = plan.tasks.flatMap(({ id, acceptance }) => acceptance.map((criterion) => `${id}: ${criterion}`));
  return {
    scope: scopeAfter(saved, execution),
    intent: paragraphs(requirements, notes, criteria.length > 0 && `Acceptance criteria:\n${list(criteria)}`),
  };
}

/** Whether the session that a finished plan came from asks for its next step, verification, to start by itself. */
export async function isVerifiedUnasked(root: string, { own }: SavedPlan, { tasks }: Execution): Promise<boolean> {
  if (!own?.ecwSession || tasks.some(({ state }) => state !== 'done')) return false;
  const session = await currentEcwSession(root).catch(() => undefined);
  return session?.id === own.ecwSession && session.autoContinue;
}
