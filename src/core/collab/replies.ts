import * as z from 'zod';
import { CHANGE_LEVELS } from './change-levels';

export const LINK_TYPES = ['direct_call', 'mq', 'shared_resource'] as const;

const MAX_ENTRIES = 200;

const name = z.string().trim().min(1).max(300);
const entries = <T extends z.ZodType>(entry: T): z.ZodDefault<z.ZodArray<T>> =>
  z.array(entry).max(MAX_ENTRIES).default([]);
const domain = z.string().describe('The id of the domain that you speak for.');
const blocked = z
  .string()
  .optional()
  .describe('Only when you cannot judge at all: what stops you. The rest of the reply is then discarded.');

const component = z.object({
  type: z.string().describe("One of the project's component types, or one word of your own where none fits."),
  name: name.describe(
    'One name, as the code spells it: `Invoice`, `Invoice.close`, or the path of a route without its verb.',
  ),
  change: z.string().describe('What it does differently afterwards, in one sentence.'),
  is_new: z.boolean().optional().describe('True when the change creates it.'),
});

export const stateChangeSchema = z.object({
  entity: name.describe('The table or class that holds the state.'),
  from: z.string(),
  to: z.string(),
  trigger: z.string().default(''),
});

/** With the field names of ECW's domain-analyst. */
export const analystSchema = z.object({
  domain,
  impact_level: z.enum(CHANGE_LEVELS),
  summary: z.string().trim().min(1).describe('What the requirement means for this domain, in one or two sentences.'),
  affected_components: entries(component),
  state_changes: entries(stateChangeSchema),
  cross_domain_risks: entries(
    z.object({
      target: name.describe('The id of the other domain.'),
      type: z.enum(LINK_TYPES),
      direction: z
        .enum(['we_use_theirs', 'they_use_ours'])
        .optional()
        .describe('Who depends on whom. A listener uses its publisher. Leave it out when both merely share it.'),
      resource: name.describe('The one function, class, topic, table or column where you meet, as the code spells it.'),
      reason: z.string().describe('What goes wrong there, or what you need from them.'),
    }),
  ),
  notes: z.string().default('').describe('What the requirement leaves open, and where the knowledge is wrong.'),
  blocked,
});

/** With the field names of ECW's domain-negotiator. */
export const negotiatorSchema = z.object({
  domain,
  negotiation_result: z.object({
    revised_impact_level: z.enum(CHANGE_LEVELS),
    summary: z.string().default('').describe('Only when you gave none before, or it is no longer true.'),
    impact_from_others: entries(
      z.object({
        source_domain: name,
        impact: z.string(),
        required_action: z.string().default('').describe('What your domain must do. Empty when nothing.'),
      }),
    ),
    conflicts: entries(
      z.object({
        with_domain: name,
        resource: z.string().optional().describe('What you disagree about, named as in the reports.'),
        description: z.string().describe('What each side would do, and what happens when both do.'),
        suggestion: z.string().default('').describe('Who should give way, and how.'),
        file: z.string().nullish().describe('Where existing code takes part in it, from the repository root.'),
        snippet: z.string().nullish().describe('1 to 4 lines of that file, copied exactly.'),
      }),
    ),
    same_states: entries(z.object({ with_domain: name, entity: name.describe('As named in the reports.') })),
    revised_components: entries(component.extend({ reason: z.string().default('') })),
    notes: z.string().default(''),
  }),
  blocked,
});

export type AnalystReply = z.infer<typeof analystSchema>;
export type Negotiation = z.infer<typeof negotiatorSchema>['negotiation_result'];

/** All that one domain has said. Without a reply for a round, it was not asked or gave none. */
export interface DomainReplies {
  id: string;
  first?: AnalystReply;
  second?: Negotiation;
  /** Why a round that it was asked in has no reply. */
  failures: { round: 1 | 2; reason: string }[];
  isBroughtIn: boolean;
}
