import { execute } from '../commands';
import type { FindingMessage } from './page-messages';

const COMMANDS = {
  open: 'openFinding',
  dismiss: 'dismiss',
  reopen: 'reopen',
  continue: 'continueInTerminal',
  fixInTerminal: 'fixInTerminal',
} as const;

export function actOnFindings(root: string, message: FindingMessage): Promise<void> {
  if (message.type === 'finding') return execute(COMMANDS[message.action], { root, id: message.id });
  const refs = message.ids.map((id) => ({ root, id }));
  return execute('fix', refs[0], refs);
}
