import { env, Uri, window } from 'vscode';
import { chainFor } from '../core/agents/chain';
import { agreedAgents } from '../core/agents/consent';
import { checkAgentSetup, setupProblem, type AgentSetup } from '../core/agents/setup';
import { readConfig } from '../core/config/config';
import { bypassShim } from '../core/process/windows-shim';
import { log } from './log';
import { notify } from './messages';
import { machine, openPathSetting, runOptions } from './settings';

const INSTALL_PAGE = 'https://code.claude.com/docs/en/setup';
const REMEMBER_MS = 10 * 60_000;

/** The last check that passed. It no longer counts once the user has changed which agent is meant. */
let passed: { at: number; settings: string } | undefined;

/** Before a command asks the user anything. When no agent could work, says so in one sentence, with the way out. */
export async function hasReadyAgent(root: string): Promise<boolean> {
  const own = machine();
  const choices = { personal: runOptions(root), team: (await readConfig(root)).team };
  const settings = JSON.stringify([choices, own.executables, own.disabled]);
  if (passed?.settings === settings && Date.now() - passed.at < REMEMBER_MS) return true;
  const { links, named } = chainFor('analysis', choices);
  const agreed = await agreedAgents(own.env);
  const usable = links
    .map(({ agent }) => agent)
    .filter((agent) => named || (agreed.includes(agent) && !own.disabled?.includes(agent)));
  const setups: AgentSetup[] = [];
  for (const agent of usable) {
    const setup = await checkAgentSetup(agent, own, root);
    const problem = setupProblem(setup);
    // The run itself asks about a repository's own provider.
    if (!problem || (setup.kind === 'found' && setup.inspection.redirect)) {
      passed = { at: Date.now(), settings };
      return true;
    }
    log().warn(problem);
    setups.push(setup);
  }
  if (setups[0]) explainSetup(setups[0]);
  return !setups[0];
}

function explainSetup(setup: AgentSetup): void {
  const { id, label, installCommand } = setup.agent;
  const setPath = { 'Set the Path': () => openPathSetting(id) };
  if (setup.kind === 'missing') {
    const install = (): unknown =>
      id === 'claude' ? env.openExternal(Uri.parse(INSTALL_PAGE)) : notify('info', `Run: ${installCommand}`);
    return notify('warning', `${label} is not installed.`, { Install: install, ...setPath });
  }
  if (setup.kind === 'broken')
    return notify('warning', `${label} does not start.`, { ...setPath, 'Show Log': () => log().show() });
  if (setup.inspection.obstacle) return notify('warning', setup.inspection.obstacle, setPath);
  const { command, args } = bypassShim(
    setup.executable.path,
    id === 'claude' ? ['auth', 'login'] : [],
    setup.executable.env,
  );
  notify('warning', `${label} is not signed in.`, {
    'Sign In': () =>
      window
        .createTerminal({
          name: `Sign in to ${label}`,
          shellPath: command,
          shellArgs: args,
          env: setup.executable.env,
          isTransient: true,
        })
        .show(),
  });
}
