import type { Command } from 'commander';
import { agreeToSettings, checkSetup } from '../../core/doctor/check-setup';
import { describeDiagnosis } from '../../core/doctor/diagnosis';
import { terminalMachine } from '../machine';
import { answerWith, colorsFor, currentRepository, EXIT } from '../reply';

export function addDoctor(program: Command): void {
  answerWith(
    program
      .command('doctor')
      .description('check git, the settings, and each agent CLI with its sign-in')
      .option('--agree', "use the provider that the repository's own Claude settings name"),
    async (flags: { agree?: boolean }) => {
      if (flags.agree) await agreeToSettings(await currentRepository(), terminalMachine());
      const diagnosis = await checkSetup(process.cwd(), terminalMachine());
      return {
        text: describeDiagnosis(diagnosis, colorsFor(process.stdout)),
        json: diagnosis,
        code: diagnosis.ready ? EXIT.passed : EXIT.failed,
      };
    },
  );
}
