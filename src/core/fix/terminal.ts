import type { Machine } from '../agents/setup';
import type { EditStart } from '../edits/edit-start';
import { handOverFiles, type Handover } from '../edits/handover';
import { titleOfFindings } from '../findings/finding-run';
import { snapshotSource } from '../git/source';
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
  const findings = await findingsToFix(root, wanted);
  const ids = findings.map(({ id }) => id);
  const { start, ...handover } = await handOverFiles(root, {
    agent: 'claude',
    machine,
    activity: `the fix of “${titleOfFindings(findings)}”`,
    prepare: async ({ began }) => {
      const brief = statePath(root, 'fixes', `${digest(...ids).slice(0, 12)}.md`);
      const described = await briefForFixing(findings, snapshotSource(root, began));
      // An interactive agent reads the project's own rules for itself.
      await writeText(brief, paragraphs(fixContext(''), fill(template, { findings: described })));
      return {
        brief,
        prompt: stepPrompt('fix/interactive', 'Mend the findings, and reply to the user in plain words.'),
      };
    },
  });
  return { ...handover, ids, handedOver: start };
}
