import { describe, expect, it } from 'vitest';
import { mustPass } from '../../../src/core/hooks/stop-reason';

const KEYS = ['stop_reason', 'stopReason', 'end_turn_reason', 'endTurnReason'];
const LIMITS =
  'context_limit context_window context_exceeded context_full max_context token_limit max_tokens conversation_too_long input_too_long';
const ABORTS = 'abort aborted cancel interrupt user_cancel user_interrupt ctrl_c manual_stop';
const under = (reasons: string[]) => reasons.flatMap((reason) => KEYS.map((key) => ({ [key]: reason })));

describe('a stop', () => {
  it('passes at the context limit and when the user aborts', () => {
    const reasons = [
      ...`${LIMITS} ${ABORTS}`.split(' '),
      'model_context_window_exceeded',
      'maxTokens',
      'USER_CANCELLED',
    ];
    const payloads = [...under(reasons), { user_requested: true }, { userRequested: true }];
    expect(payloads.filter((payload) => !mustPass(payload))).toEqual([]);
  });

  it('does not pass for a reason that only resembles those', () => {
    const payloads = [
      ...under(['end_turn', 'cancellation_policy', 'uninterrupted', '']),
      {},
      { user_requested: false },
    ];
    expect(payloads.filter(mustPass)).toEqual([]);
  });
});
