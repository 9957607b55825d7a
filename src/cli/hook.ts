import path from 'node:path';
import { eventNamed } from '../core/hooks/events';
import { logFault } from '../core/hooks/fault-log';
import { hooksPath } from '../core/hooks/hooks-folder';
import { compileOnce } from './compile-once';

/** The bundle of turn-hooks.ts, as the text of a function. The build puts it here. */
declare const TURN_PROGRAM: string;

// What Claude Code starts. It answers the hooks of every turn itself, and loads the whole command for the others.
const args = process.argv.slice(2);
const event = eventNamed(args[0]);

try {
  if (event === 'UserPromptSubmit' || event === 'Stop') {
    const script = compileOnce(TURN_PROGRAM, hooksPath(process.env, `hook-${process.version}.cache`));
    (script.runInThisContext() as (load: NodeJS.Require) => void)(require);
  } else {
    const command = path.join(__dirname, 'plumbline.cjs');
    process.argv = [process.execPath, command, 'hook', ...args];
    module.require(command);
  }
} catch (error) {
  logFault(process.env, event ?? 'hook', error);
}
