import type { Role } from '../agents/ids';

export const MODE_NAMES = ['autopilot', 'pipeline', 'swarm', 'team', 'ultrawork', 'ultraqa', 'ralph'] as const;
export type ModeName = (typeof MODE_NAMES)[number];

/** Every kind of run. Both hosts keep a table with these keys, so a workflow that cannot be resumed does not compile. */
export type Workflow =
  | 'plan'
  | 'execute'
  | 'verify'
  | 'review'
  | 'fix'
  | 'recheck'
  | 'reply'
  | 'prove'
  | 'route'
  | 'collab'
  | 'init'
  | ModeName;

/** One entry for each mode, for such a table. */
export function forEveryMode<T>(entry: T): Record<ModeName, T> {
  return Object.fromEntries(MODE_NAMES.map((mode) => [mode, entry])) as Record<ModeName, T>;
}

/** The role that does most of a workflow's work. */
export function mainRoleOf(workflow: string): Role {
  const roles: Record<string, Role> = {
    plan: 'planning',
    execute: 'implementation',
    fix: 'implementation',
    verify: 'verification',
    recheck: 'verification',
    route: 'mechanical',
  };
  return roles[workflow] ?? 'analysis';
}
