import type { AgentId } from '../agents/ids';
import { checkAgentSetup, setupProblem, type Machine } from '../agents/setup';
import { InputError } from '../errors';
import type { Source } from '../git/source';
import type { Environment } from '../process/executable';
import { bypassShim, type CommandLine } from '../process/windows-shim';
import { fill } from '../runs/prompt';
import { writeText } from '../store/files';
import { statePath } from '../store/paths';
import { digest } from '../text/digest';
import { oneLine } from '../text/plain';
import template from './discussion.md';
import { briefOf } from './prompt-text';
import type { FindingView } from './view';

const MARGIN_LINES = 15;

/** The command that opens an interactive agent on one finding. */
export async function discussInTerminal(
  finding: FindingView,
  source: Source,
  machine: Machine,
): Promise<CommandLine & { env: Environment; agent: AgentId }> {
  const { root } = source;
  const setup = await checkAgentSetup(finding.stored.reports[0]!.agent ?? 'claude', machine, root);
  if (setup.kind !== 'found') throw new InputError(setupProblem(setup));
  const { agent, executable } = setup;
  const brief = statePath(root, 'briefs', `${digest(finding.id).slice(0, 12)}.md`);
  await writeText(brief, fill(template, { finding: await briefOf([finding], source, MARGIN_LINES) }));
  const args = agent.interactiveArguments(brief, `Let's look at this finding: ${oneLine(finding.title, 120)}`);
  return { ...bypassShim(executable.path, args, executable.env), env: executable.env, agent: agent.id };
}
