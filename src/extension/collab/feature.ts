import { ProgressLocation, window } from 'vscode';
import { resumeCollab, startCollab, type CollabResult } from '../../core/collab/collab';
import { chooseRisk, continuesByItself, findAnalysis, planRequestOf } from '../../core/collab/hand-off';
import { describeResult } from '../../core/collab/labels';
import { resumeRouting, startRouting, type RoutingResult } from '../../core/collab/routing';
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
import { confirmDomains, typeRequirement } from './requirement-input';

const TERMINAL_WIDTH = 100;

export function collabFeature({
  context,
  repositories,
  runner,
  keep,
}: Services): Feature<CollabArguments, 'route' | 'collab'> {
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

  /** From an agent's reading of the requirement, through the user's choice, to an analysis or a plan. */
  async function goOn(repository: Repository, routed: RoutingResult): Promise<unknown> {
    const { root } = repository;
    const { requirement, routing, record } = routed;
    if (record.state !== 'passed')
      return notify('warning', `Nothing was analyzed. ${record.reasons[0] ?? ''}`, {
        Resume: () => runCommand('resume', { root, run: record.id }),
      });
    const wish = await confirmDomains(await readKnowledge(root), requirement, routing);
    if (!wish) return undefined;
    if (wish.kind === 'more') return route(repository, wish.requirement);
    if (wish.kind === 'plan') return runCommand('startPlan', { root }, { task: requirement });
    return attend(repository, (host) =>
      startCollab(root, { requirement, routing, domains: wish.domains }, host, runOptions(root)),
    );
  }

  async function route(repository: Repository, requirement: string): Promise<unknown> {
    const { root } = repository;
    const routed = await window.withProgress(
      { location: ProgressLocation.Notification, title: 'Finding the domains and the risk', cancellable: true },
      (_, token) => {
        token.onCancellationRequested(() => runner.cancel(root));
        return runner.run(repository, (host) => startRouting(root, requirement, host, runOptions(root)));
      },
    );
    return goOn(repository, routed);
  }

  return {
    commands: {
      collab: async (target) => {
        requireTrust();
        const repository = await repositories.choose(target);
        const knowledge = repository && (await knowledgeOf(repository));
        if (!knowledge) return;
        const { root } = repository;
        const requirement = await typeRequirement(root, knowledge);
        if (requirement && (await settleUnsaved(root, { verb: 'Analyze', why: 'The agents read the files on disk.' })))
          await route(repository, requirement);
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
      route: {
        resume: async (repository, record) => {
          const { root } = repository;
          await goOn(
            repository,
            await runner.run(repository, (host) => resumeRouting(root, record, host, runOptions(root))),
          );
        },
        show: ({ root }, { title, reasons, warnings }) =>
          notify('info', reasons[0] ?? warnings[0] ?? `This run found the domains and the risk of "${title}".`, {
            'Analyze Across Domains': () => runCommand('collab', { root }),
          }),
      },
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
      detail: 'An agent proposes them from the code. You see them before anything is written.',
    };
    if (!(await window.showQuickPick([offer], { placeHolder: `${name} has no domain registry yet` }))) return undefined;
    await runCommand('initDomains', { root });
    knowledge = await readKnowledge(root);
    if (!knowledge.hasRegistry) return undefined;
  }
  requireDomains(knowledge);
  return knowledge;
}
