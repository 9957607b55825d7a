import path from 'node:path';
import { agree, agreedSettings } from '../agents/consent';
import type { Environment } from '../process/executable';
import type { Host } from '../runs/host';
import { digest } from '../text/digest';
import type { WrittenTest } from './test-file';

const tokenOf = (root: string, kind: 'always' | 'once'): string => digest('proofs', kind, path.resolve(root));

export const NEEDS_YES =
  'Prove runs a test that an agent writes, with your own rights. There is no terminal to ask in, so give --yes.';

/** Whether the user has let a proof run here before. Only then is a stored test run again by Fix or Check Again. */
export async function hasRunProofs(root: string, env: Environment): Promise<boolean> {
  const agreed = await agreedSettings(env);
  return agreed.includes(tokenOf(root, 'once')) || agreed.includes(tokenOf(root, 'always'));
}

/** Asks once for each repository, showing the test. The answer is kept with the user, where no repository can give it. */
export async function mayRunTest(
  root: string,
  host: Host,
  { file, content }: WrittenTest,
  yes: boolean,
): Promise<boolean> {
  if (yes) {
    if (!(await hasRunProofs(root, host.env))) await agree(host.env, { token: tokenOf(root, 'once') });
    return true;
  }
  if (!host.ask) return false;
  if ((await agreedSettings(host.env)).includes(tokenOf(root, 'always'))) return true;
  const answer = await host.ask({
    message: `Run ${file}? An agent wrote it, and it runs with your rights. Later proofs in this repository will not ask.`,
    choices: [{ label: 'Run the Test' }],
    file: { name: file, content },
  });
  if (answer === 0) await agree(host.env, { token: tokenOf(root, 'always') });
  return answer === 0;
}
