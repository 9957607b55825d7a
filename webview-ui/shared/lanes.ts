import { groupBy, sum, unique } from '../../src/core/collections';
import type { StepRecord } from '../../src/core/runs/record';
import { capitalize } from '../../src/core/text/format';

const NAMES: Record<string, string> = {
  all: 'All dimensions',
  draft: 'Plan',
  direct: 'Direct plan',
  challenge: 'Challenge',
  recheck: 'Recheck',
  'deep-dive': 'Deep dives',
};
const MOST_TELLING_FIRST = ['running', 'failed', 'stopped', 'waiting', 'done'] as const;

/** The steps of one dimension, or of one kind, as a single row. */
export interface Lane {
  name: string;
  state: StepRecord['state'];
  detail: string;
  answeredBy: string[];
  steps: StepRecord[];
}

export function lanesOf(steps: StepRecord[]): Lane[] {
  const lanes = groupBy(steps, ({ name }) => /^\w+\/(?:find )?(round \d|\S+)/.exec(name)?.[1] ?? name);
  return [...lanes].map(([key, members]) => {
    const state = MOST_TELLING_FIRST.find((candidate) => members.some((step) => step.state === candidate))!;
    const done = members.filter((step) => step.state === 'done');
    const telling = members.find((step) => step.state === state)!;
    const progress = members.length > 1 ? `${done.length} of ${members.length} · ` : '';
    return {
      name: NAMES[key] ?? capitalize(key),
      state,
      detail:
        state === 'done'
          ? addUp(done.map(({ detail }) => detail ?? ''))
          : progress + (telling.detail ?? capitalize(state === 'running' ? 'working' : state)),
      answeredBy: unique(
        members.flatMap((step) =>
          step.agent && (step.state === 'done' || step.state === 'running') ? answererOf(step) : [],
        ),
      ),
      steps: members,
    };
  });
}

/** "2 high" and "1 high, 1 low" make "3 high, 1 low". A deep dive says "stays high" or "high → low". */
function addUp(details: string[]): string {
  if (details.length === 1) return details[0]!;
  const parts = details
    .flatMap((detail) => detail.split(', '))
    .flatMap((part) => {
      if (/^stays |→/.test(part)) return { amount: 1, what: part.includes('→') ? 'reassessed' : 'upheld' };
      const [, amount, what] = /^(\d+) (.+)$/.exec(part) ?? [];
      return what ? { amount: Number(amount), what } : [];
    });
  const totals = [...groupBy(parts, ({ what }) => what)].map(
    ([what, same]) => `${sum(same, ({ amount }) => amount)} ${what}`,
  );
  return totals.join(', ') || details[0]!;
}

function answererOf({ agent = 'claude', model = '' }: StepRecord): string {
  return model.includes(agent) ? model : `${agent} ${model}`.trim();
}
