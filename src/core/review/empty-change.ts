import { InputError } from '../errors';
import type { Change, Range } from '../git/change';
import type { Scope } from '../git/scope';
import { SKIP_REASONS } from '../git/skip-rules';
import { count } from '../text/format';

const MAX_LISTED = 10;

export function whyNothingToReview({ label }: Range, { skipped }: Change, scope: Scope): string {
  const others = skipped.filter(({ reason }) => reason !== SKIP_REASONS.own);
  if (others.length) {
    const more = others.length > MAX_LISTED ? `\n  and ${others.length - MAX_LISTED} more` : '';
    const inner = others.some(({ reason }) => reason === SKIP_REASONS.nested)
      ? '\nTo review a submodule, run the review inside it.'
      : '';
    const listing = others
      .slice(0, MAX_LISTED)
      .map(({ file, reason }) => `\n  ${file}: ${reason}`)
      .join('');
    return `Nothing to review in ${label}: ${count(others.length, 'changed file was', 'changed files were')} skipped.${listing}${more}${inner}`;
  }
  if (scope.kind === 'whole-files')
    return `Nothing to review: no file that git sees matches ${label.replace(/^all code in /, '')}.`;
  if (scope.kind === 'staged') return 'Nothing to review: no changes are staged.';
  const where =
    scope.kind === 'default' ? `the working tree${label.includes(' against ') ? `, nor in ${label}` : ''}` : label;
  return `Nothing to review: there are no changes in ${where}.`;
}

export class NothingToReview extends InputError {}
