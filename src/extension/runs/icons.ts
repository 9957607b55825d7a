import type { RunRecord, StepRecord } from '../../core/runs/record';

export type State = RunRecord['state'] | StepRecord['state'];

/** A codicon name and a theme colour, shared with the webviews. */
export interface Icon {
  icon: string;
  color?: string;
}

export const STATE_ICONS: Record<State, Icon> = {
  waiting: { icon: 'circle-large-outline', color: 'descriptionForeground' },
  running: { icon: 'loading~spin' },
  done: { icon: 'check', color: 'plumbline.passed' },
  passed: { icon: 'pass', color: 'plumbline.passed' },
  failed: { icon: 'error', color: 'plumbline.critical' },
  stopped: { icon: 'debug-pause', color: 'plumbline.medium' },
  incomplete: { icon: 'debug-pause', color: 'plumbline.medium' },
};
