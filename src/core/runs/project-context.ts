import { realpath } from 'node:fs/promises';
import path from 'node:path';
import { readDenyRules } from '../access/deny-rules';
import { unique } from '../collections';
import { FileError, problemOf } from '../errors';
import { ancestorsOf } from '../git/objects';
import { isSecret, SKIP_REASONS, skipReasonByContent } from '../git/skip-rules';
import { listFolder, readText } from '../store/files';
import { relativeTo, resolveInside, WORKFLOW_FOLDER } from '../store/paths';
import type { Session } from '../store/sessions';
import { paragraphs } from '../text/markdown';
import groundRules from './ground-rules.md';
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
      readUnlessSecret(root, file).catch(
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

async function readUnlessSecret(root: string, file: string): Promise<string | undefined> {
  const real = await resolveInside(root, file);
  if (real === undefined) return undefined;
  // A link can give any file of the repository the name of an instruction file.
  if (isSecret(path.basename(real))) throw new FileError(file, `leads to a file that ${SKIP_REASONS.secret}`);
  const denial = (await readDenyRules(root)).reasonFor(relativeTo(await realpath(root), real) || file);
  if (denial) throw new FileError(file, `is ${denial}`);
  const text = await readText(real);
  if (text && skipReasonByContent(text) === SKIP_REASONS.secret) throw new FileError(file, 'holds a private key');
  return text;
}

/** What every read-only step starts from. */
export function readingContext(project: string): string {
  return paragraphs(groundRules.trim(), project && `## The project\n\n${project}`);
}

function describeIntent({ title, tasks }: Session): string {
  return [title, ...tasks.map((task) => `- ${task.id} (${task.status}): ${task.title}. Details: ${task.file}`)].join(
    '\n',
  );
}
