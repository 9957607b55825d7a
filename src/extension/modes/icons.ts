import type { ModeEnding } from '../../core/modes/mode-progress';
import type { ModeName } from '../../core/runs/workflows';
import { STATE_ICONS, type Icon } from '../runs/icons';

export const MODE_ICONS: Record<ModeName, string> = {
  autopilot: 'rocket',
  pipeline: 'list-ordered',
  swarm: 'type-hierarchy-sub',
  team: 'organization',
  ultrawork: 'zap',
  ultraqa: 'beaker',
  ralph: 'telescope',
};

export const ENDING_ICONS: Record<ModeEnding['kind'], Icon> = {
  done: STATE_ICONS.passed,
  failed: STATE_ICONS.failed,
  'limit-reached': { icon: 'warning', color: 'plumbline.high' },
  stalled: { icon: 'warning', color: 'plumbline.high' },
  waiting: { icon: 'question', color: 'plumbline.low' },
  incomplete: STATE_ICONS.incomplete,
};
