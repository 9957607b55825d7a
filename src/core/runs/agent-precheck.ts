import { chainFor } from '../agents/chain';
import type { Role } from '../agents/ids';
import { Roster } from '../agents/roster';
import { readConfig } from '../config/config';
import type { RunOptions } from '../config/run-options';
import type { Host } from './host';

const prepared = new WeakMap<Host, { root: string; roster: Roster }>();

/** Finds and checks the first agent while the caller works out what to send. The host's next run takes the result. */
export function giveHeadStart(root: string, host: Host, options: RunOptions, role: Role): void {
  const roster = takeRoster(root, host);
  prepared.set(host, { root, roster });
  const check = async (): Promise<void> => {
    const { links, named } = chainFor(role, { personal: options, team: (await readConfig(root)).team });
    const { agent } = links[0]!;

    if (named || !host.disabled?.includes(agent)) await roster.look(agent);
  };
  // Whatever goes wrong here is met again, and told, by the run.
  check().catch(() => undefined);
}

/** A roster serves one run: the user may sign in or install a CLI before the next. */
export function takeRoster(root: string, host: Host): Roster {
  const ready = prepared.get(host);
  prepared.delete(host);
  if (ready?.root === root) return ready.roster;
  return new Roster(root, host, async (message, label) => (await host.ask?.({ message, choices: [{ label }] })) === 0);
}
