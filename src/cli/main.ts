import { codeOf } from '../core/errors';
import { runCommandLine } from './program';
import { EXIT } from './reply';

// A reader that has seen enough, such as `head`, or a closed terminal is no reason to lose a run.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error) => {
    if (codeOf(error) !== 'EPIPE' && codeOf(error) !== 'EIO') process.exitCode = EXIT.incomplete;
  });
}
void runCommandLine(process.argv);
