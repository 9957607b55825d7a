import path from 'node:path';
import { userHome } from '../process/user-home';

export const HOOKS_FOLDER = '.plumbline/hooks';

/** Where the hooks' own program and log are. An extension's folder would be gone after its next update. */
export function hooksPath(
  env: NodeJS.ProcessEnv,
  name: 'hook.cjs' | 'plumbline.cjs' | `hook-${string}.cache` | 'version' | 'faults.log',
): string {
  return path.join(userHome(env), HOOKS_FOLDER, name);
}
