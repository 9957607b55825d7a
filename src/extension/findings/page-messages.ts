import type { FindingAction } from './labels';

/** What a page that shows findings can ask for. */
export type FindingMessage =
  | {
      type: 'finding';
      id: string;
      action: 'open' | 'dismiss' | 'reopen' | 'continue' | 'fixInTerminal' | FindingAction['command'];
    }
  | { type: 'fix'; ids: string[] };
