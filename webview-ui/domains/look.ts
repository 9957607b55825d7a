import type { Component, DomainLink } from '../../src/core/collab/analysis';
import type { ChangeLevel } from '../../src/core/collab/change-levels';
import type { Risk } from '../../src/core/knowledge/risk';
import type { Icon } from '../../src/extension/runs/icons';

export type EdgeKind = DomainLink['type'] | 'companion';

const themed = (name: string): string => `var(--vscode-plumbline-${name})`;

export const CONFLICT_COLOR = themed('critical');

export function colorOf(level: ChangeLevel | undefined): string {
  return level && level !== 'none'
    ? themed(level)
    : 'color-mix(in srgb, var(--vscode-foreground) 50%, var(--vscode-editor-background))';
}

export const RISK_COLORS: Record<Risk, string> = {
  P0: themed('critical'),
  P1: themed('high'),
  P2: themed('medium'),
  P3: themed('low'),
};

/** Each kind has its own dashes and icon, so that colour is never the only sign. */
export const EDGE_KINDS: Record<EdgeKind, { name: string; icon: string; dashes?: string }> = {
  direct_call: { name: 'calls', icon: 'symbol-method' },
  mq: { name: 'listens to', icon: 'mail', dashes: '8 5' },
  shared_resource: { name: 'shares', icon: 'database', dashes: '1 5' },
  companion: { name: 'follows', icon: 'link', dashes: '8 4 1 4' },
};

export const LINK_STATUS_ICONS: Record<NonNullable<Component['status']>, Icon> = {
  verified: { icon: 'pass', color: 'plumbline.passed' },
  unregistered: { icon: 'info', color: 'plumbline.low' },
  stale: { icon: 'warning', color: 'plumbline.medium' },
  new: { icon: 'diff-added', color: 'descriptionForeground' },
};
