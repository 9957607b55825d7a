import { InputError } from '../../core/errors';
import { deactivateModes } from '../../core/mode-state/active-modes';
import { findWaiting } from '../../core/modes/start-mode';
import { readPlan } from '../../core/plan/reader';
import { markPlan } from '../../core/plan/update-plan';
import { forEveryMode, type ModeName } from '../../core/runs/workflows';
import type { Feature, Services } from '../feature';
import { requireTrust } from '../messages';
import { StatusBar } from '../status-bar';
import type { ModesArguments } from './arguments';
import { ModeLauncher } from './launcher';
import { LiveModes } from './live-modes';
import { askForWork, pickMode, pickStates } from './pickers';
import { ModesTree } from './tree';
import { planOfWaitingPipeline } from './waiting-plan';

export function modesFeature({ keep, repositories, runner }: Services): Feature<ModesArguments, ModeName> {
  const modes = keep(new LiveModes(repositories));
  const status = keep(new StatusBar(repositories, modes));
  const launcher = new ModeLauncher(runner, modes);
  keep(new ModesTree(repositories, modes));
  return {
    runs: forEveryMode(launcher),
    commands: {
      showMenu: () => status.showMenu(),
      startMode: async (target) => {
        requireTrust();
        const repository = await repositories.choose(target);
        const mode = repository && ((target && 'mode' in target && target.mode) || (await pickMode()));
        const work = mode && (await askForWork(repository, mode));
        if (work) await (work === 'guidance' ? launcher.guide(repository, mode) : launcher.start(repository, work));
      },
      stopMode: async (target) => {
        requireTrust();
        const repository = await repositories.choose(target, (each) => modes.of(each).states.length > 0);
        if (!repository) return;
        await modes.reload.now();
        const states = modes
          .of(repository)
          .states.filter(({ mode, file }) => mode === (target?.mode ?? mode) && file === (target?.file ?? file));
        if (!states.length) throw new InputError('There is no mode to stop.');
        for (const { file } of await pickStates(states)) await deactivateModes(repository.root, { file });
        await modes.reload.now();
      },
      approveMode: async (target) => {
        requireTrust();
        const repository = await repositories.choose(target, (each) => !!modes.waitingIn(each));
        if (repository) await launcher.approveNext(repository, await findWaiting(repository.root));
      },
      approvePipelinePlan: async ({ root, source }, notes) => {
        requireTrust();
        const repository = repositories.at(root);
        if (!repository || (await planOfWaitingPipeline(repository)) !== source)
          throw new InputError('No pipeline is waiting for this plan.');
        await markPlan(root, await readPlan(root, source), 'pending', notes.trim());
        await launcher.approve(repository, await findWaiting(root));
      },
    },
  };
}
