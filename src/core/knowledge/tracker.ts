import { unique } from '../collections';
import { ECW_FOLDER } from '../store/paths';
import { withStateLock } from '../store/state';
import { code, inline, list } from '../text/markdown';
import { oneLine } from '../text/plain';
import { localTime } from './local-time';
import { rewrite, withAddition } from './rewrite';

const TRACKER_FILE = `${ECW_FOLDER}/knowledge-ops/doc-tracker.md`;

export interface KnowledgeEvent {
  /** The file was used, was missing, or says something that the code contradicts. */
  kind: 'doc-hit' | 'doc-miss' | 'doc-misleading';
  file: string;
  note: string;
}

/** Adds an entry to the doc tracker. The same entry twice in a day would count twice, so it is added once. */
export async function trackKnowledge(root: string, task: string, events: KnowledgeEvent[]): Promise<void> {
  if (!events.length) return;
  const bullets = events.map(
    ({ kind, file, note }) => `**${kind}**: ${code(file)}${note.trim() ? ` - ${inline(oneLine(note, 300))}` : ''}`,
  );
  const entry = `### ${localTime().slice(0, 10)} - ${inline(oneLine(task, 120))}\n\n${list(unique(bullets))}\n`;
  await withStateLock(root, () =>
    rewrite(root, TRACKER_FILE, (text) =>
      text.includes(entry) ? text : withAddition(text || '# Doc Tracker\n', entry),
    ),
  );
}
