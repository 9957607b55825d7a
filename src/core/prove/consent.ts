import { once } from 'node:events';
import path from 'node:path';
import { agree, agreedSettings } from '../agents/consent';
import { InputError } from '../errors';
import type { WrittenTest } from '../findings/finding';
import type { Environment } from '../process/executable';
import type { Host } from '../runs/host';
import { digest } from '../text/digest';

/** `always`: the user saw a test and agreed. `once`: they gave `--yes`, which covers that run and its tests. */
const tokenOf = (root: string, kind: 'always' | 'once'): string => digest('proofs', kind, path.resolve(root));

/** Before anything is paid for. `--yes` is noted with the user, since a run's stored input could be anyone's. */
export async function requireWayToAgree(root: string, host: Host, yes: boolean | undefined): Promise<void> {
  if (!yes && !host.ask)
    throw new InputError(
      'Prove runs a test that an agent writes, with your own rights. There is no terminal to ask in, so give --yes.',
    );
  if (yes && !(await hasRunProofs(root, host.env))) await agree(host.env, { token: tokenOf(root, 'once') });
}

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
  if (yes && (await hasRunProofs(root, host.env))) return true;
  if (!host.ask) return false;
  if ((await agreedSettings(host.env)).includes(tokenOf(root, 'always'))) return true;
  if (host.signal.aborted) return false;
  const asked = host.ask({
    message: `Run ${file}? An agent wrote it, and it runs with your rights. Later proofs in this repository will not ask.`,
    choices: [{ label: 'Run the Test' }],
    file: { name: file, content },
  });
  // A notification cannot be withdrawn, and Cancel must not wait for its answer.
  const answer = await Promise.race([asked, once(host.signal, 'abort')]);
  if (answer === 0) await agree(host.env, { token: tokenOf(root, 'always') });
  return answer === 0;
}
