import { planAwaitingApproval, readModeProgress } from '../../core/modes/mode-progress';
import type { Repository } from '../workspace/repository';

/** The source of the plan that this repository's pipeline is waiting to carry out. */
export async function planOfWaitingPipeline({ root, runs }: Repository): Promise<string | undefined> {
  const run = runs.currentOf('pipeline');
  return run?.state === 'incomplete' ? planAwaitingApproval(await readModeProgress(root, run.id)) : undefined;
}
