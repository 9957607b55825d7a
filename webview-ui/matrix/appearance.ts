import type { RequirementRow } from '../../src/core/verify/verification-view';
import type { Icon } from '../../src/extension/runs/icons';

/** Each has a shape of its own, so colour is never the only sign. */
export function iconOfRow({ state, verdict }: RequirementRow): Required<Icon> {
  if (state === 'settled') return { icon: 'pass-filled', color: 'plumbline.passed' };
  if (state === 'needs-ruling') return { icon: 'question', color: 'plumbline.medium' };
  if (state === 'waived') return { icon: 'eye-closed', color: 'descriptionForeground' };
  if (state === 'set-aside') return { icon: 'circle-slash', color: 'descriptionForeground' };
  if (state === 'unchecked') return { icon: 'circle-large-outline', color: 'descriptionForeground' };
  return verdict === 'deviates'
    ? { icon: 'warning', color: 'plumbline.high' }
    : { icon: 'error', color: 'plumbline.critical' };
}

export function cssColor(id: string): string {
  return `var(--vscode-${id.replaceAll('.', '-')})`;
}
