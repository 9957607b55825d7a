import { Uri } from 'vscode';
import type { Feature, Services } from '../feature';
import { requireTrust } from '../messages';
import { explicit } from '../tree-node';
import type { VerifyArguments } from './arguments';
import { VerifyLauncher } from './launcher';
import { Matrix } from './matrix';
import { pickDepth, pickRequest } from './pickers';

export function verifyFeature({ context, repositories, runner, keep }: Services): Feature<VerifyArguments, 'verify'> {
  const matrix = keep(new Matrix(repositories, context.extensionUri));
  const launcher = new VerifyLauncher(runner, matrix);
  return {
    commands: {
      verify: async (target) => {
        requireTrust();
        const isFile = target instanceof Uri;
        const repository =
          (isFile && repositories.locate(target)?.repository) ||
          (await repositories.choose(isFile ? undefined : target));
        if (!repository) return;
        const request = isFile
          ? await pickDepth({ requirementsFile: target.fsPath })
          : (explicit(target)?.request ?? (await pickRequest(repository)));
        if (request) await launcher.start(repository, request, isFile ? undefined : explicit(target)?.options);
      },
      showVerification: async (target) => {
        const repository = await repositories.choose(target, ({ runs }) => runs.currentOf('verify') !== undefined);
        if (repository) matrix.show(repository, explicit(target)?.run);
      },
    },
    runs: { verify: launcher },
  };
}
