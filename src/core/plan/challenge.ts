import * as z from 'zod';
import { fill } from '../runs/prompt';
import type { Run } from '../runs/run';
import { count } from '../text/format';
import { paragraphs } from '../text/markdown';
import { blindSpotSchema, type Challenge } from './challenge-schema';
import template from './challenge.md';
import { contextFor } from './context';
import { describeAnalysis, describeBackground, describeRequest } from './draft';
import { filesOf, type SavedPlan } from './plan';

const TIMEOUT_MS = 20 * 60_000;

export function needsChallenge({ own }: SavedPlan): boolean {
  return (own?.risk === 'P0' || own?.risk === 'P1') && (own.domains?.length ?? 0) > 1;
}

/** By an agent that has seen the plan and the analysis, but none of the planner's reasoning. */
export async function challengePlan(run: Run, saved: SavedPlan, rules: string[]): Promise<Challenge> {
  run.phase('challenging the plan');
  const result = await run.step({
    name: 'plan/challenge',
    role: 'analysis',
    context: await contextFor(run, saved.plan.tasks.flatMap(filesOf)),
    task: fill(template, {
      task: describeRequest(saved.requirements),
      plan: `<plan>\n${JSON.stringify(saved.plan, undefined, 1)}\n</plan>`,
      known: paragraphs(
        rules.length > 0 && `The business rules are in: ${rules.join(', ')}`,
        describeBackground({ clarifications: saved.clarifications }),
        describeAnalysis(saved.analysis),
      ),
    }),
    schema: z.object({ blind_spots: z.array(blindSpotSchema) }),
    timeoutMs: TIMEOUT_MS,
    salt: run.record.snapshot,
    summarize: ({ blind_spots }) => count(blind_spots.length, 'blind spot'),
  });
  return result.kind === 'done'
    ? { kind: 'done', blindSpots: result.value.blind_spots }
    : { kind: 'failed', reason: result.reason };
}
