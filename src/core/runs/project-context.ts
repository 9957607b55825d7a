import path from 'node:path';
import { unique } from '../collections';
import { problemOf } from '../errors';
import { listFolder, readInside } from '../store/files';
import { WORKFLOW_FOLDER } from '../store/paths';
import type { Session } from '../store/sessions';
import { fence } from './prompt';

const MAX_FILE_CHARACTERS = 40_000;
const MAX_TOTAL_CHARACTERS = 120_000;
const INSTRUCTION_FILES = ['CLAUDE.md', 'AGENTS.md'];

export interface ProjectContext {
  text: string;
  warnings: string[];
}

/** The project's own rules for these files, and what the session says the work is for. */
export async function readProjectContext(root: string, files: string[], session?: Session): Promise<ProjectContext> {
  const folders = unique(files.flatMap(ancestorsOf)).sort();
  const summaries = session ? await listFolder(path.join(root, session.folder, '.summaries')) : [];
  const candidates = [
    ...INSTRUCTION_FILES,
    '.claude/CLAUDE.md',
    ...folders.flatMap((folder) => INSTRUCTION_FILES.map((name) => `${folder}/${name}`)),
    `${WORKFLOW_FOLDER}/project-tech.json`,
    `${WORKFLOW_FOLDER}/project-guidelines.json`,
    ...summaries.filter((name) => /\.md$/i.test(name)).map((name) => `${session?.folder}/.summaries/${name}`),
  ];

  const warnings: string[] = [];
  const texts = await Promise.all(
    candidates.map((file) =>
      readInside(root, file).catch(
        (error: unknown) =>
          void warnings.push(`${file} was left out of the context: it ${problemOf(file, error).message}.`),
      ),
    ),
  );
  const parts = session?.tasks.length ? [fence('what this work is for', describeIntent(session))] : [];
  const seen = new Set<string>();
  let room = MAX_TOTAL_CHARACTERS;
  candidates.forEach((file, i) => {
    const text = texts[i]?.replace(/\r\n?/g, '\n').trim();
    if (!text || seen.has(text)) return;
    seen.add(text);
    const kept = text.slice(0, Math.min(room, MAX_FILE_CHARACTERS));
    room -= kept.length;
    if (kept.length < text.length)
      warnings.push(
        `Agents got ${kept.length} of the ${text.length} characters of ${file}, and were told to read the rest.`,
      );
    parts.push(fence(file, kept.length < text.length ? `${kept}\n[Cut here. Read the file for the rest.]` : kept));
  });
  return { text: parts.join('\n\n'), warnings };
}

function describeIntent({ title, tasks }: Session): string {
  return [title, ...tasks.map((task) => `- ${task.id} (${task.status}): ${task.title}. Details: ${task.file}`)].join(
    '\n',
  );
}

function ancestorsOf(file: string): string[] {
  const parts = file.split('/').slice(0, -1);
  return parts.map((_, i) => parts.slice(0, i + 1).join('/'));
}
