import { AGENTS } from '../agents/registry';
import { checkSetup, obstacleOf, type Machine } from '../agents/setup';
import { bypassShim } from '../agents/shim';
import { InputError } from '../errors';
import { markStart, type Start } from '../execute/attempt';
import type { Handover } from '../execute/terminal';
import { snapshotSource } from '../git/source';
import { fill, stepPrompt } from '../runs/prompt';
import { writeText } from '../store/files';
import { statePath } from '../store/paths';
import { digest } from '../text/digest';
import { paragraphs } from '../text/markdown';
import { briefForFixing, fixContext } from './brief';
import { findingsToFix, refuseIfEditing } from './fix';
import template from './interactive.md';
import { WORKFLOW } from './record';

/** Takes the checkpoint and writes the brief. The host starts the command in a terminal, and `startFix` when it ends. */
export async function handOverFix(
  root: string,
  wanted: string[],
  machine: Machine,
): Promise<Handover & { ids: string[]; handedOver: Start }> {
  const [setup] = await Promise.all([checkSetup('claude', machine, root), refuseIfEditing(root)]);
  if (setup.kind !== 'found') throw new InputError(obstacleOf(setup));
  const [findings, handedOver] = await Promise.all([findingsToFix(root, wanted), markStart(root)]);
  const ids = findings.map(({ id }) => id);
  const brief = statePath(root, 'fixes', `${digest(...ids).slice(0, 12)}.md`);
  const described = await briefForFixing(findings, snapshotSource(root, handedOver.began));
  // An interactive agent reads the project's own rules for itself.
  await writeText(brief, paragraphs(fixContext(''), fill(template, { findings: described })));
  const prompt = stepPrompt(`${WORKFLOW}/interactive`, 'Mend the findings, and reply to the user in plain words.');
  const commandLine = bypassShim(setup.executable.path, AGENTS.claude.interactiveArguments(brief, prompt));
  return { ...commandLine, agent: 'claude', env: setup.executable.env, ids, handedOver };
}
