import * as z from 'zod';
import { readClaimedPath } from '../findings/locate/claimed-path';
import { fence, fill } from '../runs/prompt';
import type { Run } from '../runs/run';
import type { StepResult } from '../runs/step';
import { count } from '../text/format';
import { paragraphs } from '../text/markdown';
import draftTemplate from './draft.md';
import { filesOf, type Complexity, type Plan, type PlanTask, type SavedPlan } from './plan';
import reviseTemplate from './revise.md';
import { taskSchema } from './task-schema';
import { orderingFault } from './waves';

const TIMEOUT_MS = 30 * 60_000;
const SILENCE_MS = 90_000;

const SIZES: Record<Complexity, string> = {
  Low: 'It was rated Low, which usually means 1 or 2 files and at most 3 to 5 tasks.',
  Medium: 'It was rated Medium, which usually means 3 to 5 files and 5 to 7 tasks.',
  High: 'It was rated High, which usually means 7 to 10 tasks. Give its `risks` too, each with what limits it.',
};

const FOLLOW_ANALYSIS =
  'The task crosses business domains, which have analysed it below. Settle each conflict and suspected omission, and say how in `approach`. Build providers before their consumers. A component marked stale was not found in the code, so do not plan on it.';

const draftSchema = z
  .object({
    summary: z.string().min(1).describe('What will be true when it is done, in one or two sentences.'),
    approach: z.string().describe('How, and why this way. Name the decisions that the user may want to overrule.'),
    estimated_time: z.string().default('').describe('For a developer, such as "45 minutes".'),
    risks: z.array(z.string()).default([]),
    tasks: z.array(taskSchema).min(1).max(40),
  })
  .superRefine(({ tasks }, context) => {
    const message = orderingFault(tasks);
    if (message) context.addIssue({ code: 'custom', message });
  });

export interface Brief extends Pick<SavedPlan, 'requirements' | 'exploration' | 'analysis' | 'clarifications'> {
  context: string;
  complexity: Complexity;
  revision?: { plan: Plan; feedback: string[] };
}

/** What is known beside the task, for the planner and later for those who carry the plan out. */
export function describeBackground({
  exploration,
  clarifications,
}: Pick<SavedPlan, 'exploration' | 'clarifications'>): string {
  const answers = clarifications.map(
    ({ question, answer, assumed }) => `- ${question}\n  ${assumed ? 'Not answered; assume' : 'Answer'}: ${answer}`,
  );
  return paragraphs(
    !!exploration && fence('what exploring the repository found', JSON.stringify(exploration, undefined, 1)),
    answers.length > 0 && `Questions put to the user:\n\n${answers.join('\n')}`,
  );
}

export function describeAnalysis(report: string | undefined): string {
  return report ? fence('what an analysis across the business domains found', report.trim()) : '';
}

export function describeRequest(requirements: string): string {
  return `The task, in the user's words:\n\n<task>\n${requirements}\n</task>`;
}

/** Low gets one direct call. The others get the planning model, and a direct call if that fails or falls silent. */
export async function draftPlan(run: Run, brief: Brief): Promise<{ plan: Plan; isQuick: boolean } | undefined> {
  const ask = (step: string, role: 'planning' | 'implementation'): Promise<StepResult<z.infer<typeof draftSchema>>> =>
    run.step({
      name: `plan/${step}`,
      role,
      context: brief.context,
      task: promptOf(brief),
      schema: draftSchema,
      timeoutMs: TIMEOUT_MS,
      ...(role === 'planning' && { silenceMs: SILENCE_MS, isOptional: true }),
      salt: run.id,
      summarize: ({ tasks }) => count(tasks.length, 'task'),
    });

  const thorough = brief.complexity === 'Low' ? undefined : await ask('draft', 'planning');
  const isQuick = thorough?.kind === 'failed';
  if (isQuick && !run.isHalted)
    run.progress.warn(
      `This is a Quick Plan, made in one direct call, because the planning model gave none. ${thorough.reason}`,
    );
  const result = thorough?.kind === 'done' ? thorough : await ask('direct', 'implementation');
  if (result.kind === 'failed') return undefined;
  const { complexity } = brief;
  const tasks = result.value.tasks.map((task) => withTruePaths(run, task));
  return {
    isQuick,
    plan: { ...result.value, tasks, complexity, recommended_execution: complexity === 'Low' ? 'Agent' : 'Codex' },
  };
}

function promptOf({ complexity, requirements, revision, analysis, ...known }: Brief): string {
  const instructions = fill(draftTemplate, {
    size: SIZES[complexity],
    task: describeRequest(requirements),
    known: `\n${paragraphs(describeBackground(known), !!analysis && FOLLOW_ANALYSIS, describeAnalysis(analysis))}`,
  });
  if (!revision) return instructions;
  const feedback = revision.feedback.map(
    (text, i, all) => `${i === all.length - 1 ? 'Latest' : 'Earlier'} feedback:\n\n<feedback>\n${text}\n</feedback>`,
  );
  return fill(reviseTemplate, {
    plan: `<plan>\n${JSON.stringify(revision.plan, undefined, 1)}\n</plan>`,
    feedback: feedback.join('\n\n'),
    instructions,
  });
}

function withTruePaths(run: Run, task: PlanTask): PlanTask {
  const inside = (files: string[]): string[] =>
    files.flatMap((file) => {
      const [path] = readClaimedPath(run.root, file).candidates;
      if (path === undefined)
        run.progress.warn(`${task.id} named ${file}, which is outside the repository, so it was left out.`);
      return path ?? [];
    });
  const [file = '', ...files] = inside(filesOf(task));
  return { ...task, file, files, reference: { ...task.reference, files: inside(task.reference.files) } };
}
