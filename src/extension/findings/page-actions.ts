import { runCommand } from '../commands';
import type { FindingMessage } from './page-messages';

const COMMANDS = {
  open: 'openFinding',
  dismiss: 'dismiss',
  reopen: 'reopen',
  continue: 'continueInTerminal',
  fixInTerminal: 'fixInTerminal',
  applySuggestion: 'applySuggestion',
  recheck: 'recheck',
  fix: 'fix',
  prove: 'prove',
  runProofTest: 'runProofTest',
  addProofTest: 'addProofTest',
} as const;

export function actOnFindings(root: string, message: FindingMessage): Promise<void> {
  if (message.type === 'finding') return runCommand(COMMANDS[message.action], { root, id: message.id });
  const refs = message.ids.map((id) => ({ root, id }));
  return runCommand('fix', refs[0], refs);
}
