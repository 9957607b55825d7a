import * as z from 'zod';
import { groupBy } from '../collections';
import type { Finding } from '../findings/finding';
import type { Locator } from '../findings/locate/locator';
import { compareSeverity, SEVERITIES, TIERS } from '../findings/severity';
import type { FindingView } from '../findings/view';

export const rulingSchema = z.object({
  id: z.string(),
  reason: z.string().describe('What you checked and what it showed.'),
  verdict: z.enum(['confirmed', 'refuted', 'unsure']),
  sameAs: z.string().nullish().describe('For a repeat: the id of the finding that says it best.'),
  tier: z.enum(TIERS).nullish(),
  correction: z.string().nullish(),
  older: z.boolean().nullish(),
  severity: z.enum(SEVERITIES).nullish().describe('Only to lower it.'),
  severityReason: z.string().nullish(),
  file: z.string().nullish().describe('For a refutation: the file of the quoted evidence.'),
  line: z.number().nullish(),
  snippet: z.string().nullish().describe('For a refutation: the 1 to 4 lines that prove it, copied exactly.'),
});

type Said = z.infer<typeof rulingSchema>;
export type ChallengeOutcome = NonNullable<Finding['challenge']>;

/** What is taken from the lead reviewer's word on one finding. */
export async function outcomeOf(
  locator: Locator,
  finding: FindingView,
  said: Said | undefined,
): Promise<ChallengeOutcome> {
  if (!said) return { verdict: 'unchecked', reason: 'The reply said nothing of this finding.' };
  const { verdict, reason, severity, severityReason } = said;
  if (verdict === 'refuted') {
    const quote = said.snippet ?? '';
    const anchor = await locator.locate({
      file: said.file ?? finding.file ?? undefined,
      line: said.line ?? undefined,
      quote,
    });
    // Only an exact quote: the one token that a near match gets wrong may be the very guard that is claimed.
    return anchor.kind === 'located' && anchor.match === 'exact'
      ? { verdict, reason, evidence: { quote, anchor } }
      : { verdict: 'unchecked', reason: `A second agent disagreed, but quoted no code that could be found: ${reason}` };
  }
  const why = (severityReason ?? reason).trim();
  return {
    verdict: verdict === 'confirmed' ? verdict : 'unchecked',
    reason,
    tier: said.tier ?? undefined,
    lowered:
      severity && why && compareSeverity(severity, finding.originalSeverity) > 0
        ? { severity, reason: why }
        : undefined,
    correction: said.correction?.trim() || undefined,
    isOlder: said.older || undefined,
  };
}

/** From the id of each repeat to the id of the finding that it repeats. */
export function repeatsIn(rulings: Said[]): Map<string, string> {
  return new Map(rulings.flatMap(({ id, sameAs }) => (sameAs?.trim() ? [[id.trim(), sameAs.trim()] as const] : [])));
}

export function summarizeRulings(rulings: Said[]): string {
  const kindOf = ({ verdict, sameAs, tier }: Said): string =>
    verdict === 'refuted' ? verdict : sameAs ? 'joined' : (tier ?? verdict);
  return [...groupBy(rulings, kindOf)].map(([kind, all]) => `${all.length} ${kind}`).join(', ') || 'no verdict';
}
