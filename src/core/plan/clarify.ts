import * as z from 'zod';
import type { Host } from '../runs/host';
import type { Run } from '../runs/run';
import { readState, writeState } from '../store/state';
import type { ExplorationQuestion } from './exploration';
import type { Clarification } from './plan';

const answersSchema = z.array(z.object({ question: z.string(), answer: z.string(), assumed: z.boolean() }));

/** Each answer is saved as it comes, so that a resume asks nothing twice. */
export async function clarify(
  run: Run,
  questions: ExplorationQuestion[],
  inquire: Host['inquire'],
): Promise<Clarification[]> {
  const file = `runs/${run.id}/answers.json`;
  const answers = (await readState(run.root, file, answersSchema)) ?? [];
  for (const [i, { question, context, options }] of questions.entries()) {
    if (answers[i]?.question === question) continue;
    const choices = options.map((label) => ({ label }));
    const answer = (
      await inquire?.({ message: question, detail: context, choices, position: `${i + 1} of ${questions.length}` })
    )?.trim();
    if (run.isHalted) break;
    answers[i] = answer
      ? { question, answer, assumed: false }
      : { question, answer: options[0] ?? 'whatever changes least', assumed: true };
    await run.save(() => writeState(run.root, file, answers));
  }
  if (!inquire)
    for (const { question, answer } of answers.filter(({ assumed }) => assumed))
      run.progress.warn(`Nobody was there to answer "${question}" Assumed: ${answer}`);
  return answers;
}
