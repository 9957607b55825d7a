import { oneLine } from '../text/plain';
import { failure, type Agent, type Failed } from './agent';

export type Identity = Pick<Agent, 'label' | 'signInRemedy'>;

const anyOf = (...phrases: string[]): RegExp => new RegExp(phrases.join('|'), 'is');

const SIGNED_OUT = anyOf(
  String.raw`\b401\b`,
  'unauthori[sz]ed|unauthenticated',
  'api[ _]key[ _](not valid|invalid|expired|not found)',
  '(invalid|incorrect|missing) (api[ _]key|environment variable)',
  'not logged in|(log|sign) in again|no auth type',
);
const QUOTA = anyOf(
  String.raw`\b402\b`,
  'insufficient[ _](quota|balance|credit)|out of credits|free tier has been discontinued',
  String.raw`usage limit|daily quota|^quota exceeded\.|TerminalQuotaError`,
  // Google words a limit per minute in the same way, but then says when to retry.
  'exceeded your current quota(?!.*retry (in|after))',
);
const RATE_LIMIT = anyOf(
  String.raw`\b429\b`,
  'rate[ _-]?limit|too many requests|resource[ _]exhausted',
  'exceeded your current quota|exhausted your capacity',
);
const OUTAGE = anyOf(
  String.raw`\b5\d\d\b`,
  'overloaded|high demand|unavailable|disconnected|connection|fetch failed|ECONN|ETIMEDOUT',
);
const TOO_LONG = anyOf('context[ _](length|window)|too long', 'exceeds the maximum (number of tokens|length)');

/** For the CLIs that report a failed request only as text. */
export function explainApiError({ label, signInRemedy }: Identity, text: string): Failed {
  const detail = oneLine(text, 300);
  // An address can hold any number, such as a port that reads as a status.
  const words = text.replace(/https?:\/\/\S+/g, '');
  if (SIGNED_OUT.test(words)) return failure('signed-out', `${label} is not signed in (${detail}). ${signInRemedy}`);
  if (QUOTA.test(words))
    return failure('quota', `${label} is out of quota (${detail}). Resume when it resets, or add credit.`);
  if (RATE_LIMIT.test(words)) return failure('rate-limit', `${label} is rate-limited: ${detail}`);
  if (TOO_LONG.test(words)) return failure('too-long', `The request is too long for this model: ${detail}`);
  return failure('server', `${label} failed: ${detail}`, { isOutage: OUTAGE.test(words) });
}
