import type { FindingView } from '../../core/findings/view';

/** What it is called to close a finding without fixing it. */
export function verbFor({ level }: Pick<FindingView, 'level'>): 'Waive' | 'Dismiss' {
  return level === 'must-fix' ? 'Waive' : 'Dismiss';
}
