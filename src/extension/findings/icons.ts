import type { Severity } from '../../core/findings/severity';
import type { FindingStatus } from '../../core/findings/view';

// Codicon names, shared with the webviews. Each severity has a shape of its own, so colour is never the only sign.
export const SEVERITY_ICONS: Record<Severity, string> = {
  critical: 'error',
  high: 'warning',
  medium: 'info',
  low: 'circle-large-outline',
};

export const STATUS_ICONS: Partial<Record<FindingStatus, string>> = {
  outdated: 'history',
  fixed: 'pass',
  dismissed: 'eye-closed',
  refuted: 'circle-slash',
};
