import * as z from 'zod';
import { Locator } from '../../findings/locate/locator';
import { isOwnFile } from '../../git/skip-rules';
import { snapshotSource } from '../../git/source';
import { describeRequest } from '../../plan/draft';
import { namedFiles } from '../../plan/request';
import { readingContext, readProjectContext } from '../../runs/project-context';
import { fence, fill } from '../../runs/prompt';
import type { Step } from '../../runs/step';
import { count, formatPlace } from '../../text/format';
import { list, paragraphs } from '../../text/markdown';
import { oneLine } from '../../text/plain';
import { Interruption, type ModeEnding } from '../mode-progress';
import type { ModeRun } from '../mode-run';
import answerTemplate from './answer.md';
import concludeTemplate from './conclude.md';
import questionsTemplate from './questions.md';
import { writeResearchReport } from './report';
import {
  addQuestions,
  applyAnswer,
  type ResearchAnswer,
  type ResearchQuestion,
  type ResearchState,
} from './research-state';

const MAX_ROUNDS = 5;
const MAX_FIRST_QUESTIONS = 6;
const MAX_FOLLOW_UPS = 2;
const TIMEOUT_MS = 20 * 60_000;

const question = z.string().trim().min(1);
const questionsSchema = z.object({ questions: z.array(question).min(1).max(MAX_FIRST_QUESTIONS) });
const answerSchema = z.object({
  status: z.enum(['answered', 'partial', 'beyond']),
  answer: z.string().describe('The answer first, then how it works. At most 200 words.'),
  missing: z.string().default('').describe('What is still unknown, if anything, and where it could be learned.'),
  evidence: z.array(
    z.object({
      shows: z.string().describe('The claim that these lines prove, in one sentence.'),
      file: z.string().describe('The path from the repository root.'),
      line: z.number().nullish().describe('The number of the first quoted line.'),
      snippet: z.string().describe('1 to 6 consecutive lines, copied exactly, without line numbers.'),
    }),
  ),
  follow_ups: z.array(question).max(MAX_FOLLOW_UPS).default([]),
});
const conclusionSchema = z.object({ conclusion: z.string().trim().min(1) });

type Common = Pick<Step<unknown>, 'role' | 'context' | 'timeoutMs' | 'salt'>;

/** Asks in rounds until every question has an answer with located evidence. It can write nothing but its report. */
export async function research(mode: ModeRun): Promise<ModeEnding> {
  const { run, root, request } = mode;
  const project = await readProjectContext(root, namedFiles(request.task));
  for (const warning of project.warnings) run.progress.warn(warning);
  const context = paragraphs(
    readingContext(project.text),
    '## What the user wants to know',
    describeRequest(request.task),
  );
  const common: Common = { role: 'analysis', context, timeoutMs: TIMEOUT_MS, salt: run.record.snapshot };

  run.phase('framing questions');
  const framed = await run.step({
    ...common,
    name: 'ralph/questions',
    task: fill(questionsTemplate, { most: String(MAX_FIRST_QUESTIONS) }),
    schema: questionsSchema,
    summarize: ({ questions }) => count(questions.length, 'question'),
  });
  if (framed.kind === 'failed') throw new Interruption(framed.reason);
  const inquiry: ResearchState = { questions: [], unasked: [] };
  addQuestions(inquiry, framed.value.questions);

  const kind = await askInRounds(mode, inquiry, common);
  const conclusion = kind === 'incomplete' ? undefined : await conclude(mode, inquiry, common);
  const open = openOf(inquiry);
  const answered = inquiry.questions.filter(({ state }) => state === 'answered').length;
  const tally = `${answered} of ${count(inquiry.questions.length, 'question')} answered.`;
  const ending: ModeEnding = run.reasons.length
    ? { kind: 'incomplete', summary: `${run.reasons.join('\n')} ${tally}`, open }
    : { kind, summary: tally, open };
  await run.save(
    async () => (mode.progress.report = await writeResearchReport(run, { ...inquiry, conclusion, ending })),
  );
  return ending;
}

function openOf({ questions, unasked }: ResearchState): string[] {
  return [...questions.flatMap(({ id, text, state }) => (state === 'answered' ? [] : `${id}: ${text}`)), ...unasked];
}

async function askInRounds(mode: ModeRun, inquiry: ResearchState, common: Common): Promise<ModeEnding['kind']> {
  const { run } = mode;
  const locator = new Locator(snapshotSource(run.root, run.record.snapshot));
  const waiting = (): ResearchQuestion[] => inquiry.questions.filter(({ state }) => state === 'open');
  for (let round = 1; waiting().length; round++) {
    if (round > MAX_ROUNDS) return 'limit-reached';
    mode.openWork = openOf(inquiry);
    run.phase(`researching, round ${round}`);
    const asked = waiting();
    const known = round === 1 && asked.length === 1 ? '' : describeKnown(inquiry);
    const replies = await Promise.all(
      asked.map(({ id, text }) =>
        run.step({
          ...common,
          name: `ralph/answer ${id} ${round}`,
          task: fill(answerTemplate, { id, question: fence('question', text), known }),
          schema: answerSchema,
          summarize: ({ answer }) => oneLine(answer, 120),
        }),
      ),
    );
    let hasMoved = false;
    for (const [i, reply] of replies.entries()) {
      if (reply.kind === 'failed') continue;
      hasMoved = applyAnswer(asked[i]!, await locate(locator, reply.value)) || hasMoved;
      addQuestions(inquiry, reply.value.follow_ups);
    }
    if (run.reasons.length) return 'incomplete';
    // After the first round an agent is told which quotes were not found, and gets the chance to fix them.
    if (!hasMoved && round > 1) return 'stalled';
  }
  if (inquiry.unasked.length) return 'limit-reached';
  return openOf(inquiry).length ? 'stalled' : 'done';
}

async function locate(locator: Locator, { evidence, ...reply }: z.infer<typeof answerSchema>): Promise<ResearchAnswer> {
  const anchors = await locator.locateAll(
    evidence.map(({ file, line, snippet }) => ({ file, line: line ?? undefined, quote: snippet })),
  );
  const answer: ResearchAnswer = { ...reply, evidence: [], unlocated: [] };
  for (const [i, anchor] of anchors.entries()) {
    // The one token that a near match gets wrong may be the very thing that is claimed.
    if (anchor.kind === 'located' && anchor.match === 'exact' && !isOwnFile(anchor.file))
      answer.evidence.push({ shows: evidence[i]!.shows, anchor });
    else answer.unlocated.push(oneLine(evidence[i]!.snippet, 120));
  }
  return answer;
}

function describeKnown({ questions }: ResearchState): string {
  const entries = questions.map(({ id, text, state, account, gap, evidence }) =>
    paragraphs(
      `${id} (${state === 'answered' ? 'answered' : 'not answered'}): ${text}`,
      account,
      gap && `Not settled: ${gap}`,
      list(evidence.map(({ shows, anchor }) => `${formatPlace(anchor.file, anchor.range.start)}: ${shows}`)),
    ),
  );
  return fence('the research so far', paragraphs(...entries));
}

/** One question's answer is its own conclusion. */
async function conclude({ run }: ModeRun, inquiry: ResearchState, common: Common): Promise<string | undefined> {
  if (inquiry.questions.length === 1 || !inquiry.questions.some(({ state }) => state === 'answered')) return undefined;
  run.phase('writing the report');
  const result = await run.step({
    ...common,
    name: 'ralph/conclude',
    task: fill(concludeTemplate, { known: describeKnown(inquiry) }),
    schema: conclusionSchema,
    summarize: ({ conclusion }) => oneLine(conclusion, 120),
  });
  return result.kind === 'done' ? result.value.conclusion : undefined;
}
