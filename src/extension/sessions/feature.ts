import type { Feature, Services } from '../feature';
import type { SessionsArguments } from './arguments';
import { LiveMemory } from './live-memory';
import { SessionsTree } from './tree';

export function sessionsFeature({ context, keep, repositories }: Services): Feature<SessionsArguments> {
  const memory = keep(new LiveMemory(repositories));
  return { commands: keep(new SessionsTree(repositories, memory, context.workspaceState)).commands };
}
