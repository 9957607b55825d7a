import type { Feature, Services } from '../feature';
import type { CollabArguments } from './arguments';

export function collabFeature(_services: Services): Feature<CollabArguments> {
  return { commands: { collab: () => undefined } };
}
