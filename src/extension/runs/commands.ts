import { findResumable, forWorkflow } from '../../core/runs/lifecycle';
import type { RunRecord } from '../../core/runs/record';
import type { Workflow } from '../../core/runs/workflows';
import type { CommandTable, InRepository } from '../commands';
import type { RunHandler } from '../feature';
import { requireTrust } from '../messages';
import type { Repositories } from '../workspace/repositories';
import type { Repository } from '../workspace/repository';
import type { Runner } from './runner';

export function runCommands(
  repositories: Repositories,
  runner: Runner,
  handlers: Record<Workflow, RunHandler>,
): Pick<CommandTable, 'resume' | 'cancel' | 'showRun' | 'showTerminal'> {
  const handlerOf = (record: RunRecord): RunHandler => forWorkflow(handlers, record);
  const chooseBusy = (target?: InRepository): Promise<Repository | undefined> => {
    const named = target && repositories.at(target.root);
    return repositories.choose(named && runner.isBusy(named) ? target : undefined, (each) => runner.isBusy(each));
  };
  return {
    resume: async (target) => {
      requireTrust();
      const repository = await repositories.choose(target, ({ runs }) =>
        runs.all.some(({ state }) => state === 'incomplete'),
      );
      if (!repository) return;
      const record = await findResumable(repository.root, target?.run);
      await handlerOf(record).resume(repository, record);
    },
    cancel: async (target) => {
      const repository = await chooseBusy(target);
      if (repository) runner.cancel(repository.root);
    },
    showTerminal: async (target) => {
      const repository = await chooseBusy(target);
      if (repository) runner.terminalOf(repository).show();
    },
    showRun: async ({ root, run }) => {
      const repository = repositories.at(root);
      const record = repository?.runs.all.find(({ id }) => id === run);
      if (record) await handlerOf(record).show(repository!, record);
    },
  };
}
