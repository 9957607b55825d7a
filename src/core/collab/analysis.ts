import * as z from 'zod';
import { RISKS } from '../knowledge/risk';
import { readState, writeState } from '../store/state';
import { CHANGE_LEVELS } from './change-levels';
import { LINK_TYPES, stateChangeSchema } from './replies';

const level = z.enum(CHANGE_LEVELS);
const ids = z.array(z.string());

/** `text` is the line as it stood, by which it is found again. Without a line, the whole file is meant. */
const placeSchema = z.object({ file: z.string(), line: z.number().optional(), text: z.string().optional() });

const componentSchema = z.object({
  type: z.string(),
  name: z.string(),
  change: z.string(),
  isNew: z.boolean(),
  /** Why negotiation added or changed it. */
  revision: z.string().optional(),
  /** Absent until the code has been searched. */
  status: z.enum(['verified', 'unregistered', 'stale', 'new']).optional(),
  place: placeSchema.optional(),
});

const domainSchema = z.object({
  id: z.string(),
  name: z.string(),
  before: level.optional(),
  /** The higher of the two rounds. Absent while it has not answered. */
  level: level.optional(),
  summary: z.string(),
  notes: z.string(),
  isBroughtIn: z.boolean(),
  failures: z.array(z.object({ round: z.literal([1, 2]), reason: z.string() })),
  components: z.array(componentSchema),
  stateChanges: z.array(stateChangeSchema),
  /** What the others' changes ask of it. */
  companions: z.array(z.object({ source: z.string(), impact: z.string(), action: z.string() })),
});

/** One domain's risk, aimed at another. */
const linkSchema = z.object({
  from: z.string(),
  to: z.string(),
  type: z.enum(LINK_TYPES),
  resource: z.string(),
  reason: z.string(),
  /** The one of the two that the other depends on. */
  provider: z.string().optional(),
  /** Whether its table lists it. Absent when there is no such table. */
  isRegistered: z.boolean().optional(),
  place: placeSchema.optional(),
  sources: z.array(z.enum(['knowledge', 'rules', 'code scan'])),
});

const conflictSchema = z.object({
  domains: z.tuple([z.string(), z.string()]),
  resource: z.string(),
  /** What code found: each side's change, in the order of `domains`. */
  clash: z.object({ kind: z.enum(['state', 'component']), sides: z.tuple([z.string(), z.string()]) }).optional(),
  /** What the domains said. */
  accounts: z.array(z.object({ by: z.string(), description: z.string(), suggestion: z.string() })),
  place: placeSchema.optional(),
});

/** `denied`: it said none twice, though `by` aimed a risk at it. `unasked`: a table says it uses what `by` changes. */
const omissionSchema = z.object({
  kind: z.enum(['denied', 'unasked']),
  domain: z.string(),
  by: z.string(),
  resource: z.string(),
});

const factor = z.object({ level: z.enum(RISKS), reason: z.string() });
const ratingSchema = z.object({
  risk: z.enum(RISKS),
  factors: z.object({ scope: factor, change: factor, sensitivity: factor }),
  source: z.enum(['agent', 'guess']).optional(),
});

/** These are written to, so a state file must not be able to name any other place. */
const sessionPath = z.string().regex(/^\.claude\/ecw(\/(?!\.\.(\/|$))[^/\\]+)+$/);

export const ecwSessionRefSchema = z.object({
  id: z.string(),
  folder: sessionPath,
  file: sessionPath,
  domains: ids,
  autoContinue: z.boolean(),
});

const analysisSchema = z.object({
  run: z.string(),
  title: z.string(),
  requirement: z.string(),
  /** Round 3 is done. Until then, this holds what the domains have said so far. */
  isChecked: z.boolean(),
  /** Absent when none could be made. */
  session: ecwSessionRefSchema.optional(),
  /** From the requirement, by the user, and from the results. */
  risk: z.object({ first: ratingSchema, chosen: z.enum(RISKS).optional(), again: ratingSchema.optional() }),
  domains: z.array(domainSchema),
  links: z.array(linkSchema),
  conflicts: z.array(conflictSchema),
  omissions: z.array(omissionSchema),
  /** Domains that can be built side by side, providers first. */
  order: z.array(ids),
  cycles: z.array(ids),
  /** Only when every domain says none: the shared code that the requirement names, which may be none. */
  sharedCode: z.array(z.object({ name: z.string(), consumers: ids })).optional(),
  /** What could not be checked, and why. */
  gaps: z.array(z.string()),
});

export type EcwSessionRef = z.infer<typeof ecwSessionRefSchema>;
export type CheckedPlace = z.infer<typeof placeSchema>;
export type Component = z.infer<typeof componentSchema>;
export type DomainResult = z.infer<typeof domainSchema>;
export type DomainLink = z.infer<typeof linkSchema>;
export type Conflict = z.infer<typeof conflictSchema>;
export type Omission = z.infer<typeof omissionSchema>;
export type Analysis = z.infer<typeof analysisSchema>;

export function readAnalysis(root: string, run: string): Promise<Analysis | undefined> {
  return readState(root, `runs/${run}/analysis.json`, analysisSchema);
}

export function saveAnalysis(root: string, analysis: Analysis): Promise<void> {
  return writeState(root, `runs/${analysis.run}/analysis.json`, analysis);
}
