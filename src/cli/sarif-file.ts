import type { Command } from 'commander';
import { messageOf } from '../core/errors';
import { exportFindings } from '../core/findings/exchange/export';
import { isUnresolved, type FindingView } from '../core/findings/view';
import { writeText } from '../core/store/files';
import { EXIT, type Reply } from './reply';

export interface SarifFlags {
  sarif?: string;
}

export function withSarifFlag(command: Command): Command {
  return command.option('--sarif <file>', 'also write the open findings there, for code scanning');
}

/** Writes the file that `--sarif` names. A failure to write it does not cost the user the reply. */
export async function withSarif({ sarif }: SarifFlags, findings: FindingView[], reply: Reply): Promise<Reply> {
  if (sarif === undefined) return reply;
  const open = findings.filter(isUnresolved);
  // GitHub refuses the whole upload for one result that has no file.
  const placed = open.filter(({ file }) => file !== null);
  try {
    await writeText(sarif, exportFindings(placed, 'sarif'));
  } catch (error) {
    const problems = [{ file: sarif, message: `could not be written. ${messageOf(error)}` }];
    return { ...reply, code: reply.code || EXIT.usage, problems };
  }
  const left = open.filter(({ file }) => file === null);
  return {
    ...reply,
    problems: left.map(({ id }) => ({ file: sarif, message: `leaves out ${id}, which names no file.` })),
  };
}
