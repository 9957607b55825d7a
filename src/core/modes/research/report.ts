import { existsSync } from 'node:fs';
import path from 'node:path';
import { keepOutOfGit } from '../../config/report-folders';
import { FileError } from '../../errors';
import { slugOf } from '../../plan/request';
import type { Run } from '../../runs/run';
import { writeText } from '../../store/files';
import { leadsOutside, WORKFLOW_FOLDER } from '../../store/paths';
import { formatPlace } from '../../text/format';
import { code, codeBlock, inline, list, paragraphs, prose } from '../../text/markdown';
import { ENDING_NAMES, type ModeEnding } from '../mode-progress';
import type { Evidence, ResearchQuestion, ResearchState } from './research-state';

const FOLDER = `${WORKFLOW_FOLDER}/.research`;

interface Report extends ResearchState {
  conclusion: string | undefined;
  ending: ModeEnding;
}

/** Returns the file, from the root. A resumed run writes the same one again. */
export async function writeResearchReport({ root, record }: Run, report: Report): Promise<string> {
  const file = `${FOLDER}/${slugOf(record.title)}-${record.id.slice(record.workflow.length + 1)}.md`;
  if (await leadsOutside(root, file)) throw new FileError(FOLDER, 'is behind a link that leads out of the repository');
  if (!existsSync(path.join(root, FOLDER))) await keepOutOfGit(root, FOLDER, [FOLDER]);
  await writeText(path.join(root, file), `${describeReport(record.title, report)}\n`);
  return file;
}

function describeReport(title: string, { questions, unasked, conclusion, ending }: Report): string {
  const answered = questions.filter(({ state }) => state === 'answered');
  const open = questions.filter((question) => !answered.includes(question));
  return paragraphs(
    `# ${inline(title)}`,
    `**${ENDING_NAMES[ending.kind]}.** ${inline(ending.summary)}`,
    conclusion && prose(conclusion),
    open.length > 0 && '## Still open',
    ...open.map(describeQuestion),
    unasked.length > 0 && `## Not asked, because the limit of questions was reached\n\n${list(unasked.map(inline))}`,
    answered.length > 0 && '## Answered',
    ...answered.map(describeQuestion),
    '---',
    'Agents wrote the answers. Plumbline found each quote in the files as they were when the research began.',
  );
}

function describeQuestion({ id, text, state, account, gap, evidence }: ResearchQuestion): string {
  return paragraphs(
    `### ${id}: ${inline(text)}`,
    state !== 'answered' && `**Why it is open:** ${inline(gap ?? 'No agent has worked on it yet.')}`,
    account && `${state === 'answered' ? '' : '**Unconfirmed:** '}${prose(account)}`,
    state === 'answered' && gap && `**Not known from the code:** ${inline(gap)}`,
    ...evidence.map(describeEvidence),
  );
}

function describeEvidence({ shows, anchor: { file, range, text } }: Evidence): string {
  const target = file
    .split('/')
    .map((part) => encodeURIComponent(part).replaceAll('(', '%28').replaceAll(')', '%29'))
    .join('/');
  return paragraphs(
    `[${code(formatPlace(file, range.start))}](../../${target}#L${range.start}): ${inline(shows)}`,
    codeBlock(text, path.posix.extname(file)),
  );
}
