import path from 'node:path';
import { answerHook } from '../core/hooks/call';
import { eventNamed } from '../core/hooks/events';
import { logFault } from '../core/hooks/fault-log';
import { TURN_HANDLERS } from '../core/hooks/turn-handlers';

// What Claude Code starts. It answers the hooks of every turn itself, and loads the whole command for the others.
const args = process.argv.slice(2);
const event = eventNamed(args[0]);

if (event && event in TURN_HANDLERS) {
  // The reply has been written by then, and an orderly end of Node would only keep the user waiting.
  void answerHook(TURN_HANDLERS, args, process.env).then(() => process.exit());
} else {
  const command = path.join(__dirname, 'plumbline.cjs');
  process.argv = [process.execPath, command, 'hook', ...args];
  try {
    module.require(command);
  } catch (error) {
    logFault(process.env, event ?? 'hook', error);
  }
}
