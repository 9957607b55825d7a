import * as z from 'zod';
import { anchorSchema, proofSchema } from '../findings/finding';
import { revisionSchema } from '../git/revision';
import { listFolder } from '../store/files';
import { statePath } from '../store/paths';
import { readState, writeState } from '../store/state';
import { holdsQuote } from '../text/find-quote';
import { DEPTHS } from './rounds';
import {
  choicesSchema,
  leftOutSchema,
  roundSchema,
  statedSchema,
  type LeftOut,
  type VerifyInput,
} from './verify-input';

export const VERIFICATIONS_FOLDER = 'verifications';
export const VERDICTS = ['met', 'deviates', 'missing', 'cannot-tell', 'set-aside'] as const;

const rulingSchema = z.object({ isAccepted: z.boolean(), reason: z.string(), at: z.string() });

const requirementSchema = statedSchema.extend({
  /** Absent until round 1 has answered. */
  verdict: z.enum(VERDICTS).optional(),
  reason: z.string(),
  evidence: z.array(anchorSchema),
  ruling: rulingSchema.optional(),
  /** For one that no agent could judge. A test that fails takes the place of the user's ruling. */
  proof: proofSchema.optional(),
});

const unrequestedSchema = z.object({
  id: z.string(),
  title: z.string(),
  description: z.string(),
  anchor: anchorSchema,
  ruling: rulingSchema.optional(),
});

const roundStateSchema = z.object({
  round: roundSchema,
  /** `no-input`: it had nothing to hold the code to. `left-out`: the risk does not call for it. */
  state: z.enum(['waiting', 'done', 'incomplete', 'no-input', 'left-out']),
  note: z.string().optional(),
  /** The snapshot that it last looked at, in which pass, and the digest of what it held that to. */
  seen: z.object({ snapshot: z.string(), pass: z.number(), basis: z.string() }).optional(),
});

const passSchema = z.object({
  run: z.string(),
  at: z.string(),
  snapshot: z.string(),
  /** Those that ran, with how many files each was sent and the findings that it was the first to report. */
  rounds: z.array(z.object({ round: roundSchema, files: z.number(), findings: z.array(z.string()) })),
  mustFix: z.number(),
  isComplete: z.boolean(),
});

const mentionSchema = z.object({ file: z.string().nullable(), title: z.string() });

/** What was known when a pass began: the ids of the findings, and what its agents need not report again. */
const onRecordSchema = z.object({
  pass: z.number(),
  snapshot: z.string(),
  findings: z.array(z.string()),
  reported: z.array(mentionSchema),
  unrequested: z.array(mentionSchema),
});

/** One change held to one set of requirements, over any number of passes and runs. */
const verificationSchema = z.object({
  id: z.string(),
  title: z.string(),
  choices: choicesSchema,
  branch: z.string().nullable(),
  from: z.string(),
  /** For a pull request: its code is that of this version, not of the working tree. */
  revision: revisionSchema.optional(),
  label: z.string(),
  depth: z.enum(DEPTHS),
  /** Where the requirements and the plan came from. */
  sources: z.array(z.object({ label: z.string(), file: z.string().optional() })),
  runs: z.array(z.string()),
  updatedAt: z.string(),
  requirements: z.array(requirementSchema),
  leftOut: z.array(leftOutSchema).optional(),
  /** The words of every id that was ever given, so that none is given twice. */
  ids: z.record(z.string(), z.string()),
  unrequested: z.array(unrequestedSchema),
  rounds: z.array(roundStateSchema),
  passes: z.array(passSchema),
  onRecord: onRecordSchema.optional(),
  /** The must-fix findings that the last pass left open. */
  outstanding: z.array(z.string()),
  findings: z.array(z.string()),
  files: z.array(z.string()),
  skippedFiles: z.array(z.object({ file: z.string(), reason: z.string() })),
  /** Why no round ran. */
  skipped: z.string().optional(),
  stopped: z.enum(['stalled', 'cap', 'no-fix']).optional(),
  warnings: z.array(z.string()),
  report: z.object({ file: z.string(), isChinese: z.boolean() }).optional(),
  /** For the anchors of the evidence, as in the store of findings. */
  outlines: z.record(z.string(), z.string()),
});

export type Verification = z.infer<typeof verificationSchema>;
export type RequirementVerdict = (typeof VERDICTS)[number];
export type Requirement = z.infer<typeof requirementSchema>;
export type Unrequested = z.infer<typeof unrequestedSchema>;
export type RoundState = z.infer<typeof roundStateSchema>;
export type OnRecord = z.infer<typeof onRecordSchema>;
export type Pass = z.infer<typeof passSchema>;

function readVerification(root: string, id: string): Promise<Verification | undefined> {
  return readState(root, `${VERIFICATIONS_FOLDER}/${id}.json`, verificationSchema);
}

export function saveVerification(root: string, verification: Verification): Promise<void> {
  verification.updatedAt = new Date().toISOString();
  return writeState(root, `${VERIFICATIONS_FOLDER}/${verification.id}.json`, verification);
}

/** The one that was last worked on comes first. */
export async function listVerifications(root: string): Promise<Verification[]> {
  const ids = (await listFolder(statePath(root, VERIFICATIONS_FOLDER))).flatMap(
    (name) => /^(.+)\.json$/.exec(name)?.[1] ?? [],
  );
  const all = await Promise.all(ids.map((id) => readVerification(root, id)));
  return all.flatMap((each) => each ?? []).sort((a, b) => b.updatedAt.localeCompare(a.updatedAt));
}

/** The subject's verification as a new run finds it. A requirement keeps its verdict while its words are the same. */
export async function openVerification(root: string, input: VerifyInput, run: string): Promise<Verification> {
  const { id, title, choices, branch, from, revision, label, depth, requirements, leftOut, sources, plan } = input;
  const earlier = await readVerification(root, id);
  const isResumed = earlier?.runs.includes(run);
  const known = new Map(earlier?.requirements.map((each) => [`${each.id} ${each.text}`, each]));
  // What round 1 added stays while the text still says it, and until the author's own list has it.
  const added = (earlier?.requirements ?? []).filter(
    (each) =>
      each.origin === 'added' &&
      sources.some(({ text }) => holdsQuote(text, each.text)) &&
      !requirements.some((stated) => stated.id === each.id),
  );
  const planFile = plan && {
    label: `Plan: ${plan.title}`,
    file: /\.\w+$/.test(plan.source) ? plan.source : `${plan.source}/plan.json`,
  };
  return {
    ...{
      updatedAt: '',
      unrequested: [],
      rounds: [],
      passes: [],
      outstanding: [],
      findings: [],
      files: [],
      skippedFiles: [],
      outlines: {},
    },
    ...earlier,
    ...{ id, title, choices, branch, from, revision, label, depth },
    ...{ warnings: [], skipped: undefined, stopped: undefined },
    ...(input.salt && !isResumed && { rounds: [] }),
    sources: [
      ...sources.flatMap(({ label, file }) => (file && file === planFile?.file ? [] : { label, file })),
      ...(planFile ? [planFile] : []),
    ],
    runs: isResumed ? earlier!.runs : [...(earlier?.runs ?? []), run],
    requirements: [
      ...requirements.map((stated) => ({
        reason: '',
        evidence: [],
        ...known.get(`${stated.id} ${stated.text}`),
        ...stated,
        origin: stated.origin,
      })),
      ...added,
    ],
    leftOut,
    ids: { ...earlier?.ids, ...Object.fromEntries(requirements.map((each) => [each.id, each.text])) },
  };
}

/** The passages that are still no requirement, now that round 1 may have added some. */
export function stillLeftOut({ leftOut = [], requirements }: Verification): LeftOut[] {
  const added = requirements.filter(({ origin }) => origin === 'added');
  return leftOut.filter(({ text }) => !added.some((requirement) => holdsQuote(requirement.text, text)));
}
