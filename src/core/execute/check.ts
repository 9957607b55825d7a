import type { SavedPlan } from '../plan/plan';
import type { ReviewRequest } from '../review/planning';
import { list, paragraphs } from '../text/markdown';
import type { Execution } from './execution';

/** The check after a plan looks at all that has changed since its checkpoint. To verify is to hold that to the criteria. */
export function checkRequest(
  { title, requirements, notes, plan }: SavedPlan,
  { checkpoint }: Execution,
  check: 'verify' | 'review',
): ReviewRequest {
  const criteria = plan.tasks.flatMap(({ id, acceptance }) => acceptance.map((criterion) => `${id}: ${criterion}`));
  return {
    scope: { kind: 'since', tree: checkpoint, label: `the changes for “${title}”` },
    intent: paragraphs(requirements, notes, criteria.length > 0 && `Acceptance criteria:\n${list(criteria)}`),
    ...(check === 'verify' && { full: true, settings: { dimensions: ['action-items'], failOn: 'high' } }),
  };
}
