import type { Feature, Services } from '../feature';
import type { FixArguments } from './arguments';

export function fixFeature(_services: Services): Feature<FixArguments> {
  return { commands: { fix: () => undefined } };
}
