import { Command, CommanderError } from 'commander';
import { codeOf, InputError, messageOf } from '../core/errors';
import { plain } from '../core/text/plain';
import { VERSION } from '../core/version';
import { addCheckpoints } from './commands/checkpoints';
import { addCollab } from './commands/collab';
import { addDoctor } from './commands/doctor';
import { addExecute } from './commands/execute';
import { addFindings } from './commands/findings';
import { addFix } from './commands/fix';
import { addHooks } from './commands/hooks';
import { addKnowledge } from './commands/knowledge';
import { addModes } from './commands/modes';
import { addPlan } from './commands/plan';
import { addReview } from './commands/review';
import { addRuns } from './commands/runs';
import { addSessions } from './commands/sessions';
import { addVerify } from './commands/verify';
import { colorsFor, EXIT } from './reply';

const program = new Command('plumbline')
  .description(
    'Plan, carry out, verify and review changes with your own agent CLI, with every finding at a checked file and line.',
  )
  .version(VERSION)
  .addHelpText('after', '\nExit codes: 0 passed, 1 the gate failed, 2 bad usage or input, 3 incomplete.')
  .exitOverride();
for (const add of [
  addCollab,
  addPlan,
  addExecute,
  addVerify,
  addReview,
  addFix,
  addFindings,
  addKnowledge,
  addModes,
  addCheckpoints,
  addHooks,
  addRuns,
  addSessions,
  addDoctor,
])
  add(program);

function fail(error: unknown): void {
  const isUsage = error instanceof CommanderError;
  if (isUsage && error.exitCode === 0) return;
  const message = plain(messageOf(error)).replace(/^error: /, '');
  if (!isUsage) console.error(colorsFor(process.stderr).red(message));
  if (process.argv.includes('--json')) console.log(JSON.stringify({ error: { message } }, undefined, 2));
  // A fault of Plumbline's own must not read as a verdict on the code.
  process.exitCode = isUsage || error instanceof InputError ? EXIT.usage : EXIT.incomplete;
}

// A reader that has seen enough, such as `head`, or a closed terminal is no reason to lose a run.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error) => {
    if (codeOf(error) !== 'EPIPE' && codeOf(error) !== 'EIO') process.exitCode = EXIT.incomplete;
  });
}
// Left to guess, commander misreads the arguments when a hook loads this under Electron or `node -e`.
program.parseAsync(process.argv).catch(fail);
