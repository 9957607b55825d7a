import type { Feature, Services } from '../feature';
import type { HooksArguments } from './arguments';

export function hooksFeature(_services: Services): Feature<HooksArguments> {
  return { commands: { installHooks: () => undefined } };
}
