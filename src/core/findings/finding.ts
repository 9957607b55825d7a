import * as z from 'zod';
import { AGENT_IDS } from '../agents/ids';
import { deepDiveSchema } from './deep-dive';
import { DEVIATION_LEVELS, SEVERITIES, TIERS } from './severity';

const severity = z.enum(SEVERITIES);

/** One reviewer's account of a problem, as it was given. */
const reportSchema = z.object({
  id: z.string(),
  /** The same report has the same key, however often it is read. */
  key: z.string(),
  /** One reply or one imported list. Its reports are different problems, unless it is a `list:` of several tools. */
  reviewer: z.string(),
  /** The workflow that produced it, or `import`. */
  origin: z.string(),
  dimension: z.string(),
  title: z.string(),
  severity,
  category: z.string(),
  description: z.string(),
  recommendation: z.string(),
  impact: z.string(),
  quote: z.string(),
  claimedFile: z.string().optional(),
  claimedLine: z.number().optional(),
  /** The text that would take the place of `quote`. */
  replacement: z.string().optional(),
  /** The team's rule that it rests on. It has a place only if the quote was found in a rule file. */
  rule: z.object({ quote: z.string(), file: z.string().optional(), line: z.number().optional() }).optional(),
  /** Where it pointed, if it was joined to a finding somewhere else. */
  place: z.string().optional(),
  agent: z.enum(AGENT_IDS).optional(),
  model: z.string().optional(),
  /** From version 0.2.0, whose reviewers' conversations were saved. */
  conversation: z.string().optional(),
  /** What verification adds. `basis` is the id of the requirement, planned file or rejected change that it stands for. */
  deviation: z
    .object({
      round: z.number(),
      level: z.enum(DEVIATION_LEVELS),
      expected: z.string(),
      actual: z.string(),
      basis: z.string().optional(),
      /** The snapshot in which it was seen. */
      snapshot: z.string(),
    })
    .optional(),
});

export const anchorSchema = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('located'),
    file: z.string(),
    range: z.object({ start: z.number(), end: z.number() }),
    /** `tool-line`: an analyser gave the line and no quote. */
    match: z.enum(['exact', 'fuzzy', 'tool-line']),
    /** The flagged lines as they stood. */
    text: z.string(),
    /** The digest of the file as it stood, which names its outline in the store. */
    baseline: z.string(),
    snapshot: z.string().optional(),
    /** A suggested edit that was applied. While it stands here, the flagged code has changed, also if it is part of it. */
    replacedBy: z.string().optional(),
  }),
  z.object({
    kind: z.literal('unlocated'),
    reason: z.enum(['no-quote', 'not-found', 'ambiguous', 'outside']),
    file: z.string().nullable(),
  }),
]);

const evidenceSchema = z.object({ quote: z.string(), anchor: anchorSchema });

const messageSchema = z.object({
  by: z.enum(['user', 'agent']),
  text: z.string(),
  at: z.string(),
  /** The code that the agent pointed at, as far as Plumbline found it. */
  places: z.array(z.object({ file: z.string(), line: z.number() })).optional(),
  /** What it offers. Only the user takes either. */
  edit: z.object({ quote: z.string(), replacement: z.string() }).optional(),
  dismissal: z.string().optional(),
});

/** A test that an agent wrote, and what Plumbline saw when it ran it. */
export const proofSchema = z.object({
  status: z.enum(['proved', 'not-reproduced', 'not-run']),
  reason: z.string(),
  test: z.object({ file: z.string(), content: z.string(), failing: z.string(), control: z.string() }).optional(),
  command: z.string().optional(),
  output: z.string().optional(),
  /** What the same test did before the change, if it could run there. */
  onBase: z.enum(['passes', 'fails']).optional(),
  /** The test has not run, through no fault of its own, so the next proof begins with it. */
  isPending: z.boolean().optional(),
  run: z.string(),
});

export const findingSchema = z.object({
  id: z.string(),
  /** The first is the one whose words are shown. */
  reports: z.array(reportSchema).min(1),
  anchor: anchorSchema,
  /** The run that first found it, and that run's workflow session. */
  run: z.string().optional(),
  session: z.string().optional(),
  /** The branches on which it was reported, each with the first time. */
  branches: z.record(z.string(), z.string()).optional(),
  /** For a finding outside the files under review: those files. It counts wherever they are reviewed. */
  causedBy: z.array(z.string()).optional(),
  /** The digest of its file when an agent last looked. */
  lookedAt: z.string().optional(),
  /** For a must-fix: the last snapshot in which a check saw it persist. */
  persistedIn: z.string().optional(),
  /** A challenge is to come. */
  isAwaitingCheck: z.boolean().optional(),
  /** The last occasion on which an agent was asked whether it persists. */
  recheckedIn: z.string().optional(),
  challenge: z
    .object({
      verdict: z.enum(['confirmed', 'refuted', 'unchecked']),
      reason: z.string(),
      evidence: evidenceSchema.optional(),
      tier: z.enum(TIERS).optional(),
      /** Present when it lowered the severity. */
      lowered: z.object({ severity, reason: z.string() }).optional(),
      correction: z.string().optional(),
      /** The fault was there before the change. */
      isOlder: z.boolean().optional(),
      agent: z.enum(AGENT_IDS).optional(),
      run: z.string().optional(),
    })
    .optional(),
  deepDive: deepDiveSchema
    .extend({
      run: z.string(),
      iteration: z.number(),
      agent: z.enum(AGENT_IDS),
      model: z.string().optional(),
      at: z.string(),
      durationMs: z.number(),
    })
    .optional(),
  /** `codeGone`: the flagged code had changed, so its return opens the finding again. */
  resolution: z
    .object({
      reason: z.string(),
      codeGone: z.boolean(),
      run: z.string().optional(),
      /** For a must-fix: the code that fixes it. Without that code, it is open again. */
      proof: z.object({ file: z.string(), text: z.string() }).optional(),
    })
    .optional(),
  dismissal: z.object({ reason: z.string(), at: z.string() }).optional(),
  thread: z.array(messageSchema).optional(),
  proof: proofSchema.optional(),
});

export type Report = z.infer<typeof reportSchema>;
export type ThreadMessage = z.infer<typeof messageSchema>;
export type Proof = z.infer<typeof proofSchema>;
export type WrittenTest = NonNullable<Proof['test']>;
export type Anchor = z.infer<typeof anchorSchema>;
export type Finding = z.infer<typeof findingSchema>;

/** What a step that reports findings is asked to say about each, with CCW's field names. */
export const reportedSchema = z.object({
  title: z.string().trim().min(1).describe('The problem in under 80 characters. Name what is wrong, not the topic.'),
  severity,
  category: z.string().default(''),
  description: z.string().describe('What goes wrong, and the input or sequence of events that makes it happen.'),
  file: z.string().nullish().describe('The path from the repository root. Null only when no file is at fault.'),
  line: z.number().nullish().describe('The number of the first quoted line.'),
  snippet: z
    .string()
    .nullish()
    .describe('The 1 to 4 lines at fault, copied exactly, without line numbers or diff markers.'),
  recommendation: z.string().default('').describe('The smallest change that fixes it.'),
  impact: z.string().default('').describe('Who or what is harmed if it ships, in one sentence.'),
});
