import { chunk, unique } from '../collections';
import type { FindingView } from '../findings/view';
import { bundle, type Piece } from '../review/bundles';
import { readingContext } from '../runs/project-context';
import { fence, fill } from '../runs/prompt';
import type { Run } from '../runs/run';
import type { Done, StepResult } from '../runs/step';
import { count } from '../text/format';
import { list, paragraphs } from '../text/markdown';
import { oneLine } from '../text/plain';
import bug from './prompts/bug.md';
import domainRules from './prompts/domain-rules.md';
import planDecisions from './prompts/plan-decisions.md';
import requirementsTracing from './prompts/requirements.md';
import standards from './prompts/standards.md';
import verifier from './prompts/verifier.md';
import { roundReplySchema, type RoundReply } from './round-reply';
import { levelOf, ROUND_TRAITS, type Round } from './rounds';
import type { LeftOut, StatedRequirement, VerifyInput } from './verify-input';

const TIMEOUT_MS = 20 * 60_000;
const REQUIREMENTS_PER_CALL = 25;
const MAX_LISTED_FILES = 200;
/** Enough to find a passage in the text, which the prompt holds whole. */
const MAX_LEFT_OUT_CHARACTERS = 100;
const PROMPTS: Record<Round, string> = { 1: requirementsTracing, 2: domainRules, 3: planDecisions, 4: standards };

/** One round's work in one pass. */
export interface RoundAssignment {
  round: Round;
  pieces: Piece[];
  /** It has seen the change before, and now gets only the files edited since. */
  isRepeat: boolean;
  material: string;
  requirements: StatedRequirement[];
  /** The passages that got no id, for round 1 to look through. */
  leftOut: LeftOut[];
  /** What it need not report again, one line each. */
  known: string[];
}

export interface RoundSetup {
  run: Run;
  input: VerifyInput;
  pass: number;
  snapshot: string;
  project: string;
  language: string;
  /** All files of the change. */
  files: string[];
}

export interface RoundReplies {
  round: Round;
  replies: Done<RoundReply>[];
  /** Why the round is incomplete, if it is. */
  failure?: string;
}

export function describeKnownFindings({ file, title }: Pick<FindingView, 'file' | 'title'>): string {
  return `${file ?? 'no file'}: ${oneLine(title)}`;
}

/** A fresh agent for each bundle of the change, and in round 1 for each batch of requirements. */
export async function runRound(setting: RoundSetup, assignment: RoundAssignment): Promise<RoundReplies> {
  const { round, pieces, requirements } = assignment;
  const batches = requirements.length ? chunk(requirements, REQUIREMENTS_PER_CALL) : [[]];
  const calls = (pieces.length ? bundle(pieces) : [[]]).flatMap((part) => batches.map((batch) => ({ part, batch })));
  const results = await Promise.all(
    calls.map(async ({ part, batch }, i) => {
      const name = [
        `verify/round ${round}`,
        setting.pass > 1 && `pass ${setting.pass}`,
        calls.length > 1 && `part ${i + 1}/${calls.length}`,
      ]
        .filter(Boolean)
        .join(' ');
      const context = contextOf(setting, part, assignment.isRepeat);
      const first = await ask(
        setting,
        { ...assignment, requirements: batch },
        name,
        context,
        batch !== batches[0] && onlyVerdicts,
      );
      const unanswered =
        first.kind === 'done'
          ? batch.filter(({ id }) => !first.value.requirements.some((said) => isId(said.id, id)))
          : [];
      return unanswered.length
        ? [
            first,
            await ask(setting, { ...assignment, requirements: unanswered }, `${name} left out`, context, onlyVerdicts),
          ]
        : [first];
    }),
  );
  const all = results.flat();
  return {
    round,
    replies: all.filter((result) => result.kind === 'done'),
    failure: all.find((result) => result.kind === 'failed')?.reason,
  };
}

const onlyVerdicts =
  'Another agent has looked for missed requirements, unrequested changes and other findings. Give only the verdicts on these ids.';

export function isId(said: string, id: string): boolean {
  return said.trim().toLowerCase() === id.toLowerCase();
}

function contextOf({ project, files }: RoundSetup, part: Piece[], isRepeat: boolean): string {
  const shown = new Set(part.map(({ file }) => file));
  const others = unique(files).filter((file) => !shown.has(file));
  const listed = [
    ...others.slice(0, MAX_LISTED_FILES),
    ...(others.length > MAX_LISTED_FILES ? [`and ${others.length - MAX_LISTED_FILES} more`] : []),
  ];
  return paragraphs(
    verifier.trim(),
    readingContext(project),
    '## The change',
    isRepeat &&
      'An earlier pass saw the whole change. Shown here are only the files that have been edited since, so look for findings in those alone.',
    others.length > 0 && fence('more files of this change, which you can read from disk', listed.join('\n')),
    ...part.map(({ label, rows }) => fence(label, rows.join('\n'))),
  );
}

function ask(
  { run, input, snapshot, language }: RoundSetup,
  assignment: RoundAssignment,
  name: string,
  context: string,
  note: string | false,
): Promise<StepResult<RoundReply>> {
  const { round, material, requirements, leftOut, known } = assignment;
  const task = fill(round === 1 && input.depth === 'bug' ? bug : PROMPTS[round], {
    material,
    requirements: fence('ids', list(requirements.map(({ id, text }) => `${id}: ${oneLine(text)}`))),
    leftOut:
      leftOut.length && !note
        ? fence('passages with no id', list(leftOut.map(describeLeftOut)))
        : 'There are none to look through.',
    kinds: Object.keys(ROUND_TRAITS[round].kinds).join(', '),
  });
  return run.step({
    name,
    role: 'verification',
    context,
    task: paragraphs(
      task,
      known.length > 0 &&
        `These are on record, and are followed up separately. Do not report them again.\n\n${fence('on record', list(known))}`,
      input.purpose,
      note,
      language,
    ),
    schema: roundReplySchema,
    timeoutMs: TIMEOUT_MS,
    silenceMs: input.silenceMs,
    retryTimeout: true,
    hasFixedInput: snapshot === run.record.snapshot,
    // What decides a verdict may lie outside the diff.
    salt: snapshot + (input.salt ?? ''),
    reject: ({ findings, requirements: judged }, { blockedReads = [] }) =>
      !findings.length && !judged.length && blockedReads.length
        ? `The agent could read no file (${oneLine(blockedReads[0]!, 120)} was refused), so its empty reply proves nothing.`
        : undefined,
    summarize: (reply) => summarize(round, reply),
  });
}

function describeLeftOut({ text, line }: LeftOut): string {
  return `${line ? `line ${line}: ` : ''}${oneLine(text, MAX_LEFT_OUT_CHARACTERS)}`;
}

function summarize(round: Round, { requirements, missed, findings }: RoundReply): string {
  const mustFix = findings.filter(({ category, severity }) => levelOf(round, category, severity) === 'must-fix').length;
  const parts = [
    requirements.length > 0 && count(requirements.length + missed.length, 'verdict'),
    mustFix > 0 && `${mustFix} must-fix`,
    findings.length > mustFix && count(findings.length - mustFix, 'suggestion'),
  ];
  return parts.filter(Boolean).join(', ') || 'no findings';
}
