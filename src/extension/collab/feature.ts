import { window } from 'vscode';
import { resumeCollab, startCollab, type CollabResult } from '../../core/collab/collab';
import { chooseRisk, continuesByItself, findAnalysis, planRequestOf } from '../../core/collab/hand-off';
import { describeResult } from '../../core/collab/labels';
import { listAnalysis } from '../../core/collab/terminal-output';
import { readKnowledge, requireDomains, type Knowledge } from '../../core/knowledge/knowledge';
import { whenBegun, type Host } from '../../core/runs/host';
import { paragraphs } from '../../core/text/markdown';
import { runCommand } from '../commands';
import type { Feature, Services } from '../feature';
import { notify, requireTrust } from '../messages';
import { colors } from '../runs/output-terminal';
import { settleUnsaved } from '../runs/unsaved';
import { runOptions } from '../settings';
import type { Repository } from '../workspace/repository';
import type { CollabArguments } from './arguments';
import { DomainMap, showWhole } from './map';
import { askForRequirement } from './requirement-input';

const TERMINAL_WIDTH = 100;

export function collabFeature({ context, repositories, runner, keep }: Services): Feature<CollabArguments, 'collab'> {
  const map = keep(new DomainMap(repositories, context.extensionUri));

  /** The map opens once the run has a record. */
  async function attend(repository: Repository, work: (host: Host) => Promise<CollabResult>): Promise<void> {
    const result = await runner.run(repository, (host) => work(whenBegun(host, ({ id }) => map.show(repository, id))));
    const { outcome, record, analysis, unwritten } = result;
    const run = { root: repository.root, run: record.id };
    runner.terminalOf(repository).print(`\n${listAnalysis(analysis, { colors, width: TERMINAL_WIDTH })}`);
    if (unwritten.length) {
      await showWhole(paragraphs(...unwritten.map(({ text }) => text)));
      notify(
        'warning',
        `${unwritten.map(({ file }) => file).join(', ')} could not be written, so it is shown here. ${unwritten[0]!.reason}`,
      );
    }
    if (continuesByItself(result)) return runCommand('planAnalysis', run);
    if (map.isVisible) return;
    const open = { 'Show Map': () => map.show(repository, record.id) };
    if (outcome !== 'passed') notify('warning', `The analysis is incomplete. ${record.reasons[0] ?? ''}`, open);
    else
      notify('info', `${record.title}: ${describeResult(analysis)}.`, {
        ...open,
        'Plan This': () => runCommand('planAnalysis', run),
      });
  }

  return {
    commands: {
      collab: async (target) => {
        requireTrust();
        const repository = await repositories.choose(target);
        const knowledge = repository && (await knowledgeOf(repository));
        if (!knowledge) return;
        const { root } = repository;
        const wish = await askForRequirement(root, knowledge);
        if (!wish || !(await settleUnsaved(root, { verb: 'Analyze', why: 'The agents read the files on disk.' })))
          return;
        const { requirement } = wish;
        if (wish.kind === 'plan') return runCommand('startPlan', { root }, { task: requirement });
        await attend(repository, (host) =>
          startCollab(root, { requirement, domains: wish.domains }, host, runOptions(root)),
        );
      },
      showDomainMap: async (target) => {
        const repository = await repositories.choose(target, ({ runs }) => !!runs.currentOf('collab'));
        if (repository) map.show(repository, repository.runs.currentOf('collab')?.id ?? '');
      },
      planAnalysis: async ({ root, run }) =>
        runCommand('startPlan', { root }, await planRequestOf(root, await findAnalysis(root, run))),
      chooseRisk: async ({ root, run }, level) => {
        requireTrust();
        await chooseRisk(root, await findAnalysis(root, run), level).finally(() => map.update.now());
      },
    },
    runs: {
      collab: {
        resume: (repository, record) =>
          attend(repository, (host) => resumeCollab(repository.root, record, host, runOptions(repository.root))),
        show: (repository, { id }) => map.show(repository, id),
      },
    },
  };
}

/** Offers to make the registry where there is none. Undefined when the user declines. */
async function knowledgeOf({ root, name }: Repository): Promise<Knowledge | undefined> {
  let knowledge = await readKnowledge(root);
  if (!knowledge.hasRegistry) {
    const offer = {
      label: '$(sparkle) Initialize Domains',
      detail: 'Proposes them from the code. You see them before anything is written.',
    };
    if (!(await window.showQuickPick([offer], { placeHolder: `${name} has no domain registry yet` }))) return undefined;
    await runCommand('initDomains', { root });
    knowledge = await readKnowledge(root);
    if (!knowledge.hasRegistry) return undefined;
  }
  requireDomains(knowledge);
  return knowledge;
}
