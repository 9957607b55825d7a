import { Uri, type Disposable, type ExtensionContext } from 'vscode';
import { checkpointsFeature } from './checkpoints/feature';
import { collabFeature } from './collab/feature';
import { registerCommands } from './commands';
import { findingCommands } from './findings/actions';
import { exchangeCommands } from './findings/exchange';
import { FindingLenses } from './findings/lenses';
import { navigationCommands } from './findings/navigation';
import { FindingProblems } from './findings/problems';
import { FindingThreads } from './findings/threads';
import { FindingsTree } from './findings/tree';
import { fixFeature } from './fix/feature';
import { hooksFeature } from './hooks/feature';
import { knowledgeFeature } from './knowledge/feature';
import { log } from './log';
import { memoryFeature } from './memory/feature';
import { reportingErrors } from './messages';
import { modesFeature } from './modes/feature';
import { planCommands } from './plan/commands';
import { provideSnapshots } from './plan/diffs';
import { goOn, PlanLauncher } from './plan/launcher';
import { PlanPanel } from './plan/panel';
import { PlanTerminals } from './plan/terminals';
import { reviewCommands } from './review/commands';
import { Dashboard } from './review/dashboard';
import { ReviewLauncher } from './review/launcher';
import { runCommands } from './runs/commands';
import { OutputTerminal } from './runs/output-terminal';
import { Runner } from './runs/runner';
import { sessionCommands } from './sessions/commands';
import { checkSetup } from './setup-check';
import { showMore } from './tree-node';
import { verifyFeature } from './verify/feature';
import { Repositories } from './workspace/repositories';

let windDown: (() => Promise<unknown>) | undefined;

export function activate(context: ExtensionContext): void {
  const { subscriptions, extensionUri, workspaceState } = context;
  const keep = <T extends Disposable>(part: T): T => (subscriptions.push(part), part);
  keep(log());
  const repositories = keep(new Repositories());
  const findingsTree = keep(new FindingsTree(repositories, workspaceState));
  const threads = keep(new FindingThreads(repositories, Uri.joinPath(extensionUri, 'media/icon.png')));
  const dashboard = keep(new Dashboard(repositories, extensionUri));
  const setupTerminal = keep(new OutputTerminal('Check Setup'));
  keep(new FindingLenses(repositories));
  keep(new FindingProblems(repositories));
  const runner = keep(new Runner());
  keep(provideSnapshots(repositories));
  const panel = keep(new PlanPanel(repositories, extensionUri));
  const terminals = keep(new PlanTerminals(repositories, (plan) => void reportingErrors(() => goOn(plan))));
  windDown = () => Promise.allSettled([runner.cancelAll(), terminals.endAll()]);
  const reviews = new ReviewLauncher(runner, dashboard);
  const plans = new PlanLauncher(runner, panel, terminals);
  const services = { context, repositories, runner, keep };
  const verify = verifyFeature(services);
  const fix = fixFeature(services, threads);
  const knowledge = knowledgeFeature(services);
  const collab = collabFeature(services);
  const hooks = hooksFeature(services);
  const modes = modesFeature(services);
  const checkpoints = checkpointsFeature(services);
  const memory = memoryFeature(services);
  const runs = {
    review: reviews,
    plan: plans,
    execute: plans,
    ...verify.runs,
    ...fix.runs,
    ...knowledge.runs,
    ...collab.runs,
    ...modes.runs,
  };
  keep(
    registerCommands({
      ...verify.commands,
      ...fix.commands,
      ...knowledge.commands,
      ...collab.commands,
      ...hooks.commands,
      ...modes.commands,
      ...checkpoints.commands,
      ...memory.commands,
      ...reviewCommands(repositories, reviews, dashboard),
      ...planCommands({ repositories, panel, launcher: plans, terminals, reviews }),
      ...runCommands(repositories, runner, runs),
      ...navigationCommands(repositories, threads),
      ...findingCommands(repositories, threads),
      ...exchangeCommands(repositories),
      ...sessionCommands(repositories),
      ...findingsTree.commands,
      showMore,
      refresh: () => repositories.scan.now(),
      checkSetup: () => checkSetup(repositories, setupTerminal),
      showLog: () => log().show(),
    }),
  );
}

export async function deactivate(): Promise<void> {
  await windDown?.();
}
