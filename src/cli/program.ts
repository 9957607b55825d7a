import { Command, CommanderError } from 'commander';
import { listEdits } from '../core/edits/terminal-output';
import { EditsRefused } from '../core/edits/undo-edits';
import { InputError, messageOf } from '../core/errors';
import { plain } from '../core/text/plain';
import { VERSION } from '../core/version';
import { addCheckpoints } from './commands/checkpoints';
import { addCollab } from './commands/collab';
import { addDoctor } from './commands/doctor';
import { addExecute } from './commands/execute';
import { addFindings } from './commands/findings';
import { addFix } from './commands/fix';
import { addFollowUp } from './commands/follow-up';
import { addHooks } from './commands/hooks';
import { addKnowledge } from './commands/knowledge';
import { addModes } from './commands/modes';
import { addPlan } from './commands/plan';
import { addProve } from './commands/prove';
import { addReview } from './commands/review';
import { addRuns } from './commands/runs';
import { addSessions } from './commands/sessions';
import { addVerify } from './commands/verify';
import { colorsFor, EXIT } from './reply';

/** Runs one command line, given as in `process.argv`, and sets the process's exit code. */
export async function runCommandLine(argv: string[]): Promise<void> {
  // Left to guess, commander misreads the arguments when a hook loads this under Electron or `node -e`.
  await createProgram()
    .parseAsync(argv)
    .catch((error: unknown) => fail(error, argv.includes('--json')));
}

function createProgram(): Command {
  const program = new Command('plumbline')
    .description('Plan, carry out, verify and review changes with your own Claude Code.')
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
    addProve,
    addFollowUp,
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

  return program;
}

async function fail(error: unknown, isJson: boolean): Promise<void> {
  const isUsage = error instanceof CommanderError;
  if (isUsage && error.exitCode === 0) return;
  const message = plain(messageOf(error)).replace(/^error: /, '');
  if (error instanceof EditsRefused)
    console.error(`${await listEdits(error.root, error.edits, colorsFor(process.stderr))}\n`);
  if (!isUsage) console.error(colorsFor(process.stderr).red(message));
  if (isJson) console.log(JSON.stringify({ error: { message } }, undefined, 2));
  // A fault of Plumbline's own must not read as a verdict on the code.
  process.exitCode = isUsage || error instanceof InputError ? EXIT.usage : EXIT.incomplete;
}
