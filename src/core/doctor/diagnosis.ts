import type { createColors } from 'picocolors';
import { agreedAgents } from '../agents/consent';
import { AGENT_IDS, type AgentId } from '../agents/ids';
import { AGENTS } from '../agents/registry';
import { checkAgentSetup, setupProblem, type Machine } from '../agents/setup';
import { messageOf } from '../errors';
import { requireGitVersion } from '../git/git';
import { plain } from '../text/plain';

export interface AgentDiagnosis {
  id: AgentId;
  label: string;
  state: 'ready' | 'signed-out' | 'broken' | 'missing';
  path?: string;
  via?: string;
  version?: string;
  signIn?: string;
  account?: string;
  provider?: string;
  model?: string;
  enabled: boolean;
  /** Whether the user has agreed to send code to its vendor without naming it. */
  agreed: boolean;
  warnings: string[];
  problem?: string;
  tried: string[];
}

export interface Check {
  name: string;
  ok: boolean;
  detail: string;
}

export interface Diagnosis {
  /** A review could start: every check holds, and some agent is ready. */
  ready: boolean;
  checks: Check[];
  agents: AgentDiagnosis[];
}

export async function check(name: string, work: () => Promise<string>): Promise<Check> {
  return work().then(
    (detail) => ({ name, ok: true, detail }),
    (error: unknown) => ({ name, ok: false, detail: messageOf(error) }),
  );
}

export async function diagnose(machine: Machine, root: string | undefined, more: Promise<Check>[]): Promise<Diagnosis> {
  const agreed = await agreedAgents(machine.env);
  const [checks, agents] = await Promise.all([
    Promise.all([check('Git', () => requireGitVersion(root ?? '.')), ...more]),
    Promise.all(AGENT_IDS.map((id) => diagnoseAgent(id, machine, root, agreed.includes(id)))),
  ]);
  return {
    ready: checks.every(({ ok }) => ok) && agents.some(({ state, enabled }) => state === 'ready' && enabled),
    checks,
    agents,
  };
}

async function diagnoseAgent(
  id: AgentId,
  machine: Machine,
  root: string | undefined,
  agreed: boolean,
): Promise<AgentDiagnosis> {
  const setup = await checkAgentSetup(id, machine, root);
  const problem = setupProblem(setup);
  const known = {
    id,
    label: setup.agent.label,
    enabled: !machine.disabled?.includes(id),
    agreed,
    warnings: [],
    problem,
    tried: setup.tried,
  };
  if (setup.kind === 'missing') return { ...known, state: 'missing' };
  if (setup.kind === 'broken') return { ...known, state: 'broken', path: setup.path };
  const { version, signIn, account, provider, model, warnings, obstacle, redirect } = setup.inspection;
  return {
    ...known,
    ...{ version, signIn, account, provider, model, warnings },
    state: obstacle || redirect ? 'broken' : problem ? 'signed-out' : 'ready',
    path: setup.executable.path,
    via: setup.via,
  };
}

export function describeDiagnosis(
  { ready, checks, agents }: Diagnosis,
  colors: ReturnType<typeof createColors>,
): string {
  const mark = (ok: boolean): string => (ok ? colors.green('✓') : colors.red('✗'));
  const indent = (lines: (string | false | undefined)[]): string[] =>
    lines.flatMap((text) =>
      text
        ? plain(text)
            .split('\n')
            .map((line) => `    ${line}`)
        : [],
    );
  const agentLines = (agent: AgentDiagnosis): string[] => {
    const { id, label, state, version, path, via, signIn, account, enabled, agreed, warnings, problem } = agent;
    if (state === 'missing' && id !== 'claude') {
      return [
        colors.dim(`- ${label} is not installed (optional): ${AGENTS[id].installCommand}`),
        ...indent(agent.tried.length === 1 ? [`Tried ${agent.tried[0]}`] : []).map(colors.dim),
      ];
    }
    const signedIn = `${signIn === 'signed-in' ? 'Signed in' : 'Sign-in state unknown'}${account ? ` (${[account, agent.provider, agent.model && `model ${agent.model}`].filter(Boolean).join(', ')})` : ''}`;
    return [
      `${mark(state === 'ready')} ${colors.bold(label)} ${version ?? ''}`.trimEnd(),
      ...indent([via && `${path} (from ${via})`, problem ?? signedIn, !enabled && 'Switched off in the settings.']),
      ...indent([
        state === 'ready' &&
          enabled &&
          !agreed &&
          `Used only when you name it, or agree to send code to ${AGENTS[id].vendor}.`,
      ]),
      ...indent(warnings).map(colors.yellow),
    ];
  };
  return [
    ...checks.map(({ name, ok, detail }) => `${mark(ok)} ${colors.bold(name)}: ${plain(detail)}`),
    ...agents.flatMap(agentLines),
    '',
    ready ? colors.green('Ready to review.') : colors.red('Not ready. Each line marked ✗ says what to do.'),
  ].join('\n');
}
