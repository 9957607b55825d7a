import { oneLine } from '../text/plain';
import { failure, type Agent, type Failed } from './agent';

export type Identity = Pick<Agent, 'label' | 'signInRemedy'>;

const SIGNED_OUT =
  /\b401\b|unauthori[sz]ed|unauthenticated|api[ _]key[ _](not valid|invalid|expired)|(invalid|incorrect|missing) api[ _]key|not logged in|(log|sign) in again/i;
const QUOTA =
  /insufficient[ _](quota|balance|credits?)|usage limit|(daily|free allocated|free tier) quota|quota exceeded\. check|exhausted your (daily )?(quota|capacity)|out of credits|arrearage|\b402\b/i;
const RATE_LIMIT = /\b429\b|rate[ _-]?limit|too many requests|resource[ _]exhausted/i;
const TOO_LONG = /context[ _](length|window)|too long|exceeds the maximum number of tokens|range of input length/i;

export function isRateLimit(text: string): boolean {
  return RATE_LIMIT.test(text);
}

/** For the CLIs that report a failed request only as text. */
export function explainApiError({ label, signInRemedy }: Identity, text: string): Failed {
  const detail = oneLine(text, 300);
  if (SIGNED_OUT.test(text)) return failure('signed-out', `${label} is not signed in (${detail}). ${signInRemedy}`);
  if (QUOTA.test(text))
    return failure('quota', `${label} is out of quota (${detail}). Resume when it resets, or add credit.`);
  if (isRateLimit(text)) return failure('rate-limit', `${label} is rate-limited: ${detail}`);
  if (TOO_LONG.test(text)) return failure('too-long', `The request is too long for this model: ${detail}`);
  return failure('server', `${label} failed: ${detail}`);
}
