import type { DeviationLevel } from '../findings/severity';

export const ROUNDS = [1, 2, 3, 4] as const;
export type Round = (typeof ROUNDS)[number];

export const DEPTHS = ['P0', 'P1', 'P2', 'P3', 'bug'] as const;
/** The risk of a change, or that it fixes a bug. It decides the rounds. */
export type Depth = (typeof DEPTHS)[number];

export const ROUNDS_AT: Record<Depth, Round[]> = { P0: [1, 2, 3, 4], P1: [1, 2, 3], P2: [1], P3: [], bug: [1] };

interface Traits {
  dimension: string;
  name: string;
  /** What it holds the code to. */
  input: string;
  /** With the level that a kind has whatever the agent says, or null where the agent judges. */
  kinds: Record<string, DeviationLevel | null>;
}

export const ROUND_TRAITS: Record<Round, Traits> = {
  1: {
    dimension: 'requirements-tracing',
    name: 'Requirements',
    input: 'requirements',
    kinds: {
      'wrong-formula': 'must-fix',
      'state-transition': 'must-fix',
      validation: 'must-fix',
      'error-handling': 'must-fix',
      other: null,
    },
  },
  2: {
    dimension: 'domain-rules',
    name: 'Domain rules',
    input: 'domain rules for the changed files',
    kinds: {
      'state-transition': null,
      validation: null,
      concurrency: null,
      idempotency: null,
      'data-model': null,
      'facade-bypassed': null,
      other: null,
    },
  },
  3: {
    dimension: 'plan-decisions',
    name: 'Plan decisions',
    input: 'plan',
    kinds: {
      architecture: 'must-fix',
      'reuse-ignored': 'must-fix',
      order: 'must-fix',
      'error-handling': 'must-fix',
      'test-absent': 'must-fix',
      'test-without-assertion': 'must-fix',
      'test-of-mock': 'must-fix',
      'test-first': 'suggestion',
      other: null,
    },
  },
  4: {
    dimension: 'engineering-standards',
    name: 'Engineering standards',
    input: 'standards',
    kinds: {
      'layer-skipped': 'must-fix',
      'reverse-dependency': 'must-fix',
      'resource-leak': 'must-fix',
      'duplicated-50-lines': 'must-fix',
      'must-follow-rule': 'must-fix',
      'recommended-rule': 'suggestion',
      duplication: null,
      naming: null,
      complexity: null,
      'error-handling': null,
      other: null,
    },
  },
};

export function levelOf(round: Round, kind: string, said: DeviationLevel): DeviationLevel {
  const { kinds } = ROUND_TRAITS[round];
  if (kind === 'regression') return 'must-fix';
  return (Object.hasOwn(kinds, kind) && kinds[kind]) || said;
}

export const MAX_PASSES = 5;
const MAX_PASSES_WITHOUT_PROGRESS = 2;

/** Why fixing should not go on after passes with these counts of must-fix findings. */
export function reasonToStopFixing(counts: number[]): 'stalled' | 'cap' | undefined {
  if (!counts.at(-1)) return undefined;
  const recent = counts.slice(-MAX_PASSES_WITHOUT_PROGRESS - 1);
  const hasStalled = recent.length > MAX_PASSES_WITHOUT_PROGRESS && recent.every((n, i) => !i || n >= recent[i - 1]!);
  return hasStalled ? 'stalled' : counts.length >= MAX_PASSES ? 'cap' : undefined;
}
