import { suggestedLines } from '../../core/findings/suggestion';
import { isProved, isUnresolved, type FindingView } from '../../core/findings/view';
import { capitalize } from '../../core/text/format';

/** What it is called to close a finding without fixing it. */
export function verbFor({ level }: Pick<FindingView, 'level'>): 'Waive' | 'Dismiss' {
  return level === 'must-fix' ? 'Waive' : 'Dismiss';
}

/** The same word in every view. A verification's level shows as a tag beside it. */
export function severityLabel({ severity }: Pick<FindingView, 'severity'>): string {
  return capitalize(severity);
}

export interface FindingAction {
  command: 'applySuggestion' | 'recheck' | 'fix' | 'prove' | 'runProofTest' | 'addProofTest';
  label: string;
  icon: string;
}

/** What can be done about a finding in a trusted window, the likeliest first. */
export function actionsOf(finding: FindingView): FindingAction[] {
  const { status, revision, stored } = finding;
  if (revision) return [];
  const hasTest = !!stored.proof?.test && stored.proof.status !== 'not-run';
  const all: (FindingAction | false | undefined)[] = [
    suggestedLines(finding) && { command: 'applySuggestion', label: 'Apply', icon: 'check' },
    status === 'outdated' && { command: 'recheck', label: 'Check Again', icon: 'refresh' },
    isUnresolved(finding) && { command: 'fix', label: 'Fix', icon: 'wrench' },
    status === 'open' && !isProved(finding) && { command: 'prove', label: 'Prove', icon: 'beaker' },
    hasTest && { command: 'runProofTest', label: 'Run Test', icon: 'play' },
    hasTest && { command: 'addProofTest', label: 'Add to Project', icon: 'new-file' },
  ];
  return all.filter((action) => !!action);
}
