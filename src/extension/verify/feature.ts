import type { Feature, Services } from '../feature';
import type { VerifyArguments } from './arguments';

export function verifyFeature(_services: Services): Feature<VerifyArguments> {
  return { commands: { verify: () => undefined, showVerification: () => undefined } };
}
