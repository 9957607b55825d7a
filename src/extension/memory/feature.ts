import type { Feature, Services } from '../feature';
import { SessionsTree } from '../sessions/tree';
import type { MemoryArguments } from './arguments';

export function memoryFeature({ keep, repositories }: Services): Feature<MemoryArguments> {
  keep(new SessionsTree(repositories));
  return { commands: { searchSessions: () => undefined } };
}
