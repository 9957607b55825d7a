import type { Feature, Services } from '../feature';
import { reportingErrors } from '../messages';
import type { PlanArguments } from './arguments';
import { planCommands } from './commands';
import { afterExecution, PlanLauncher } from './launcher';
import { PlanPanel } from './panel';
import { PlanTerminals } from './terminals';

export function planFeature(services: Services): Feature<PlanArguments, 'plan' | 'execute'> {
  const { context, repositories, runner, keep, beforeClosing } = services;
  const panel = keep(new PlanPanel(repositories, context.extensionUri));
  const terminals = keep(new PlanTerminals(repositories, (plan) => void reportingErrors(() => afterExecution(plan))));
  beforeClosing(() => terminals.endAll());
  const launcher = new PlanLauncher(runner, panel, terminals);
  return {
    commands: planCommands({ repositories, panel, launcher, terminals }),
    runs: { plan: launcher, execute: launcher },
  };
}
