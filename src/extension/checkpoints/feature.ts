import type { Feature, Services } from '../feature';
import type { CheckpointsArguments } from './arguments';

export function checkpointsFeature(_services: Services): Feature<CheckpointsArguments> {
  return { commands: { createCheckpoint: () => undefined } };
}
