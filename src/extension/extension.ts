import { Uri, type Disposable, type ExtensionContext } from 'vscode';
import { hasReadyAgent } from './agent-check';
import { checkpointsFeature } from './checkpoints/feature';
import { collabFeature } from './collab/feature';
import { registerCommands } from './commands';
import { provideSnapshots } from './edits/diffs';
import type { Services } from './feature';
import { findingCommands } from './findings/actions';
import { exchangeCommands } from './findings/exchange';
import { FindingLenses } from './findings/lenses';
import { navigationCommands } from './findings/navigation';
import { FindingProblems } from './findings/problems';
import { FindingThreads } from './findings/threads';
import { FindingsTree } from './findings/tree';
import { fixFeature } from './fix/feature';
import { followUpFeature } from './follow-up/feature';
import { hooksFeature } from './hooks/feature';
import { knowledgeFeature } from './knowledge/feature';
import { log } from './log';
import { requireTrust } from './messages';
import { modesFeature } from './modes/feature';
import { showMoreCommands } from './more-commands';
import { planFeature } from './plan/feature';
import { proveFeature } from './prove/feature';
import { provideTexts } from './read-only-text';
import { reviewFeature } from './review/feature';
import { runCommands } from './runs/commands';
import { OutputTerminal } from './runs/output-terminal';
import { Runner } from './runs/runner';
import { sessionCommands } from './sessions/commands';
import { sessionsFeature } from './sessions/feature';
import { showSetupCheck } from './setup-check';
import { showMore } from './tree-node';
import { verifyFeature } from './verify/feature';
import { Repositories } from './workspace/repositories';

const closing: (() => Promise<unknown>)[] = [];

export function activate(context: ExtensionContext): void {
  const { subscriptions, extensionUri, workspaceState } = context;
  const keep = <T extends Disposable>(part: T): T => (subscriptions.push(part), part);
  keep(log());
  const repositories = keep(new Repositories());
  const findingsTree = keep(new FindingsTree(repositories, workspaceState));
  const threads = keep(new FindingThreads(repositories, Uri.joinPath(extensionUri, 'media/icon.png')));
  const setupTerminal = keep(new OutputTerminal('Check Setup'));
  keep(new FindingLenses(repositories));
  keep(new FindingProblems(repositories));
  const runner = keep(new Runner());
  keep(provideSnapshots(repositories));
  keep(provideTexts());
  closing.push(() => runner.cancelAll());
  const services: Services = { context, repositories, runner, keep, beforeClosing: (work) => closing.push(work) };
  const review = reviewFeature(services);
  const plan = planFeature(services);
  const verify = verifyFeature(services);
  const fix = fixFeature(services, threads);
  const followUp = followUpFeature(services, threads);
  const prove = proveFeature(services, threads);
  const knowledge = knowledgeFeature(services);
  const collab = collabFeature(services);
  const hooks = hooksFeature(services);
  const modes = modesFeature(services);
  const checkpoints = checkpointsFeature(services);
  const sessions = sessionsFeature(services);
  const runs = {
    ...review.runs,
    ...plan.runs,
    ...verify.runs,
    ...fix.runs,
    ...followUp.runs,
    ...prove.runs,
    ...knowledge.runs,
    ...collab.runs,
    ...modes.runs,
  };
  keep(
    registerCommands(
      {
        ...verify.commands,
        ...fix.commands,
        ...followUp.commands,
        ...prove.commands,
        ...knowledge.commands,
        ...collab.commands,
        ...hooks.commands,
        ...modes.commands,
        ...checkpoints.commands,
        ...sessions.commands,
        ...review.commands,
        ...plan.commands,
        ...runCommands(repositories, runner, runs),
        ...navigationCommands(repositories, threads),
        ...findingCommands(repositories, threads),
        ...exchangeCommands(repositories),
        ...sessionCommands(repositories),
        ...findingsTree.commands,
        showMore,
        refresh: () => repositories.scan.now(),
        checkSetup: () => showSetupCheck(repositories, setupTerminal),
        showLog: () => log().show(),
        more: () => showMoreCommands(context),
      },
      async () => {
        requireTrust();
        await repositories.ready;
        return !repositories.all.length || hasReadyAgent(repositories.all[0]!.root);
      },
    ),
  );
}

export async function deactivate(): Promise<void> {
  await Promise.allSettled(closing.map((work) => work()));
}
