import type { Handlers } from './events';
import { onPrompt } from './prompt';
import { onStop } from './stop';

/** These run on every turn, so they load no library and start no process. */
export const TURN_HANDLERS: Handlers = { UserPromptSubmit: onPrompt, Stop: onStop };
