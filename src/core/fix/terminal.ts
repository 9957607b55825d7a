import { checkAgentSetup, setupProblem, type Machine } from '../agents/setup';
import { markStart, type EditStart } from '../edits/edit-start';
import type { Handover } from '../edits/handover';
import { refuseIfEditing } from '../edits/one-writer';
import { InputError } from '../errors';
import { snapshotSource } from '../git/source';
import { bypassShim } from '../process/windows-shim';
import { fill, stepPrompt } from '../runs/prompt';
import { writeText } from '../store/files';
import { statePath } from '../store/paths';
import { digest } from '../text/digest';
import { paragraphs } from '../text/markdown';
import { findingsToFix } from './fix';
import { briefForFixing, fixContext } from './fix-prompt';
import template from './interactive.md';

/** Takes the checkpoint and writes the brief. The host starts the command in a terminal, and `startFix` when it ends. */
export async function handOverFix(
  root: string,
  wanted: string[],
  machine: Machine,
): Promise<Handover & { ids: string[]; handedOver: EditStart }> {
  const [setup] = await Promise.all([checkAgentSetup('claude', machine, root), refuseIfEditing(root)]);
  if (setup.kind !== 'found') throw new InputError(setupProblem(setup));
  const [findings, handedOver] = await Promise.all([findingsToFix(root, wanted), markStart(root)]);
  const ids = findings.map(({ id }) => id);
  const brief = statePath(root, 'fixes', `${digest(...ids).slice(0, 12)}.md`);
  const described = await briefForFixing(findings, snapshotSource(root, handedOver.began));
  // An interactive agent reads the project's own rules for itself.
  await writeText(brief, paragraphs(fixContext(''), fill(template, { findings: described })));
  const prompt = stepPrompt('fix/interactive', 'Mend the findings, and reply to the user in plain words.');
  const commandLine = bypassShim(setup.executable.path, setup.agent.interactiveArguments(brief, prompt));
  return { ...commandLine, agent: 'claude', env: setup.executable.env, ids, handedOver };
}
