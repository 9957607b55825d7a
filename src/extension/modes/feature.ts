import { InputError } from '../../core/errors';
import { deactivateModes } from '../../core/mode-state/active-modes';
import { findWaiting } from '../../core/modes/start-mode';
import { forEveryMode, type ModeName } from '../../core/runs/workflows';
import type { Feature, Services } from '../feature';
import { requireTrust } from '../messages';
import { StatusBar } from '../status-bar';
import type { ModesArguments } from './arguments';
import { ModeLauncher } from './launcher';
import { LiveModes } from './live-modes';
import { askForWork, pickMode, pickStates } from './pickers';
import { ModesTree } from './tree';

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
        if (repository) await launcher.approve(repository, await findWaiting(repository.root));
      },
    },
  };
}
