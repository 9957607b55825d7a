import * as z from 'zod';
import type { Answer, Failure } from '../agents/agent';
import { sum } from '../collections';
import { isObject } from '../store/json';
import { paragraphs } from '../text/markdown';
import { oneLine } from '../text/plain';
import { fence } from './prompt';
import type { Step } from './step';

const MAX_DRAFT_CHARACTERS = 20_000;

/** Why an answer will not do. `drafts` are the step's earlier replies, which were rejected for their form. */
export function faultInAnswer<T>(step: Step<T>, answer: Answer, drafts: unknown[]): Failure | undefined {
  if (answer.kind === 'failure') return answer.failure;
  const parsed = step.schema.safeParse(answer.value);
  if (!parsed.success)
    return {
      kind: 'invalid',
      message: `The reply did not match its schema: ${oneLine(z.prettifyError(parsed.error), 400)}`,
    };
  if (entriesLost(answer.value, drafts) && !entriesIn(answer.value) && hasList(answer.value))
    return { kind: 'invalid', message: 'A reply with entries was rejected for its form, and the next one was empty.' };
  const weakness = step.reject?.(parsed.data, answer);
  return weakness ? { kind: 'weak', message: weakness } : undefined;
}

/** How many fewer entries a reply has than the fullest one that was rejected before it. */
export function entriesLost(reply: unknown, drafts: unknown[]): number {
  return Math.max(0, ...drafts.map((draft) => entriesIn(draft) - entriesIn(reply)));
}

/** What a further call is told, so that it repairs the reply and does not start over. */
export function correctionFor(reason: string, drafts: unknown[]): string {
  const fullest = drafts.filter(entriesIn).sort((a, b) => entriesIn(b) - entriesIn(a))[0];
  return paragraphs(
    `An earlier reply to this step could not be used. ${reason} Follow the requested form exactly.`,
    fullest !== undefined &&
      `Keep every entry of that reply that is right, and correct its form.\n\n${fence('the earlier reply', JSON.stringify(fullest).slice(0, MAX_DRAFT_CHARACTERS))}`,
  );
}

/** Under any name, also in a list that came as one string. */
function entriesIn(reply: unknown): number {
  const values = Array.isArray(reply) ? [reply] : Object.values(isObject(reply) ? reply : {});
  return sum(values, (value) =>
    Array.isArray(value) ? value.length : Number(isObject(value) ? 0 : /^\s*\[\s*\{/.test(String(value))),
  );
}

function hasList(reply: unknown): boolean {
  return Object.values(reply as object).some(Array.isArray);
}
