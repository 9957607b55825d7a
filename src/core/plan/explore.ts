import { fill } from '../runs/prompt';
import type { Run } from '../runs/run';
import { count } from '../text/format';
import { paragraphs } from '../text/markdown';
import { contextFor } from './context';
import { describeAnalysis, describeRequest } from './draft';
import { checkPaths, explorationSchema, type Exploration } from './exploration';
import template from './explore.md';
import { namedFiles } from './request';

const EXPLORE_TIMEOUT_MS = 20 * 60_000;

export async function explore(
  run: Run,
  task: string,
  files: string[],
  analysis?: string,
): Promise<Exploration | undefined> {
  run.phase('exploring');
  const result = await run.step({
    name: 'plan/explore',
    role: 'analysis',
    context: await contextFor(run, namedFiles(task)),
    task: fill(template, { task: paragraphs(describeRequest(task), describeAnalysis(analysis)) }),
    schema: explorationSchema,
    timeoutMs: EXPLORE_TIMEOUT_MS,
    salt: run.record.snapshot,
    isOptional: true,
    summarize: ({ relevant_files, clarification_needs }) =>
      `${count(relevant_files.length, 'file')}, ${count(clarification_needs.length, 'question')}`,
  });
  if (result.kind === 'failed') {
    if (!run.isHalted) run.progress.warn(`Exploring failed, so the plan rests on the task alone. ${result.reason}`);
    return undefined;
  }
  const { exploration, dropped } = checkPaths(run.root, result.value, files);
  if (dropped.length)
    run.progress.warn(
      `The exploration named files that are not in the repository, which were left out: ${dropped.join(', ')}`,
    );
  return exploration;
}
