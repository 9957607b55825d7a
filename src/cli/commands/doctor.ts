import type { Command } from 'commander';
import { describeDiagnosis } from '../../core/agents/doctor';
import { checkEverything } from '../../core/check-setup';
import { answerWith, colorsFor, EXIT } from '../reply';

export function addDoctor(program: Command): void {
  answerWith(
    program.command('doctor').description('check git, the settings, and each agent CLI with its sign-in'),
    async () => {
      const diagnosis = await checkEverything(process.cwd(), { env: process.env });
      return {
        text: describeDiagnosis(diagnosis, colorsFor(process.stdout)),
        json: diagnosis,
        code: diagnosis.ready ? EXIT.passed : EXIT.failed,
      };
    },
  );
}
