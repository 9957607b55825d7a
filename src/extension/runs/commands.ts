import { findResumable } from '../../core/runs/lifecycle';
import type { RunRecord } from '../../core/runs/record';
import { execute, type CommandTable, type InRepository } from '../commands';
import { requireTrust } from '../messages';
import { sourceOf } from '../plan/launcher';
import type { Repositories } from '../workspace/repositories';
import type { Repository } from '../workspace/repository';
import type { Runner } from './runner';

interface Resumer {
  resume(repository: Repository, record: RunRecord): Promise<void>;
}

export function runCommands(
  repositories: Repositories,
  runner: Runner,
  reviews: Resumer,
  plans: Resumer,
): Pick<CommandTable, 'resume' | 'cancel' | 'showRun' | 'showTerminal'> {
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
      await (record.workflow === 'review' ? reviews : plans).resume(repository, record);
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
      if (record)
        await (record.workflow === 'review'
          ? execute('showDashboard', { root, run })
          : execute('showPlan', { root, source: sourceOf(repository!, record) }));
    },
  };
}
