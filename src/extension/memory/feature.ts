import type { Feature, Services } from '../feature';
import { SessionsTree } from '../sessions/tree';
import type { MemoryArguments } from './arguments';
import { LiveMemory } from './live-memory';

export function memoryFeature({ context, keep, repositories }: Services): Feature<MemoryArguments> {
  const memory = keep(new LiveMemory(repositories));
  return { commands: keep(new SessionsTree(repositories, memory, context.workspaceState)).commands };
}
