import { answerHook } from '../core/hooks/answer-hook';
import { TURN_HANDLERS } from '../core/hooks/turn-handlers';

// The reply has been written by then, and an orderly end of Node would only keep the user waiting.
void answerHook(TURN_HANDLERS, process.argv.slice(2), process.env).then(() => process.exit());
