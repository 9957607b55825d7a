import type { Proof } from './finding';

export const PROOF_LABELS: Record<Proof['status'], string> = {
  proved: 'Proved.',
  'not-reproduced': 'Not reproduced.',
  'not-run': 'Not put to a test.',
};

const ON_BASE: Record<NonNullable<Proof['onBase']>, string> = {
  passes: 'It passes before this change, so the change brought the fault.',
  fails: 'It also fails before this change.',
};

export function describeProof({ reason, onBase }: Pick<Proof, 'reason' | 'onBase'>): string {
  return onBase ? `${reason} ${ON_BASE[onBase]}` : reason;
}
