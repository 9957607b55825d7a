import { atMost, percent, shown, type Figure } from './figure';
import {
  CLAUDE_MD,
  findingAt,
  modelReporting,
  modules,
  repositoryTextSent,
  statementOf,
  withRig,
  type Rig,
} from './review-rig';

const FILES = modules(50, 8);
const EDITED = 'src/module0.js';
const FINDINGS = [0, 10, 20, 30, 40].map((module) => findingAt(module, 3, 'high'));

async function repositoryTextOf(rig: Rig): Promise<number> {
  await rig.review();
  return repositoryTextSent(rig);
}

export function measure(): Promise<Figure[]> {
  return withRig({ 'CLAUDE.md': CLAUDE_MD }, async (rig) => {
    rig.server.script = modelReporting(FINDINGS);
    rig.write(FILES);
    const first = await repositoryTextOf(rig);
    const afterWriting = async (text: string): Promise<number> => {
      rig.write({ [EDITED]: text });
      const sent = await repositoryTextOf(rig);
      if (!sent) throw new Error('The edit was not reviewed.');
      return sent / first;
    };
    const edited = await afterWriting(FILES[EDITED]!.replace(statementOf(0, 3), 'const rows = await rowsOf(account);'));
    const rewritten = await afterWriting(FILES[EDITED]!.replace(/.+/g, '$& // rewritten'));
    await rig.review();
    return [
      shown(
        'Repository text in the first review of 50 files',
        first,
        (characters) => `${Math.round(characters / 1000)} kB`,
      ),
      atMost('Sent again after a flagged line of one file is edited', edited, 0.15, percent),
      atMost('Sent again after one file is rewritten', rewritten, 0.15, percent),
      atMost('Calls when nothing has changed', rig.server.requests.length, 0, String),
    ];
  });
}
