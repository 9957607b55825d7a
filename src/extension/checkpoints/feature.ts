import type { Feature, Services } from '../feature';
import type { CheckpointsArguments } from './arguments';
import { checkpointCommands } from './commands';
import { CheckpointsTree } from './tree';

export function checkpointsFeature({ keep, repositories }: Services): Feature<CheckpointsArguments> {
  return { commands: checkpointCommands(repositories, keep(new CheckpointsTree(repositories))) };
}
