const CONTEXT_LIMIT =
  /context_(?:limit|window|exceeded|full)|max_(?:context|tokens)|token_limit|(?:conversation|input)_too_long/;
const USER_ABORT = /^(?:abort|aborted|cancel|interrupt)$|user_(?:cancel|interrupt|requested)|ctrl_c|manual_stop/;

/** Another turn would overflow the context again, or overrule the user. */
export function mustPass(payload: Record<string, unknown>): boolean {
  if (payload.user_requested === true || payload.userRequested === true) return true;
  return [payload.stop_reason, payload.stopReason, payload.end_turn_reason, payload.endTurnReason].some((reason) => {
    if (typeof reason !== 'string') return false;
    const words = reason
      .slice(0, 500)
      .trim()
      .replace(/([a-z])([A-Z])/g, '$1_$2')
      .replace(/[\s+-]+/g, '_')
      .toLowerCase();
    return CONTEXT_LIMIT.test(words) || USER_ABORT.test(words);
  });
}
