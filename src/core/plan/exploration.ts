import * as z from 'zod';
import { namesakes, readClaimedPath } from '../findings/locate/claimed-path';

/** Agents and other tools give these as one text or as a list. */
const notes = (description: string): z.ZodType<string[], string | string[] | undefined> =>
  z
    .union([z.array(z.string()), z.string()])
    .default([])
    .describe(description)
    .transform((value) => [value].flat().filter((note) => note.trim()));

const relevantFile = z.object({
  path: z.string(),
  role: z
    .enum(['change', 'create', 'read'])
    .default('change')
    .describe('Whether the task will edit it, create it, or only needs it understood.'),
  rationale: z.string().default(''),
});

export const questionSchema = z.object({
  question: z.string().min(1),
  context: z.string().default('').describe('What in the code raises it, in one sentence.'),
  options: z.array(z.string()).default([]).describe('2 to 4 short answers, the one you would choose first.'),
});

export const explorationSchema = z.object({
  project_structure: z.string().describe('How the part of the project that matters here is laid out.'),
  relevant_files: z.array(z.union([relevantFile, z.string().transform((path) => relevantFile.parse({ path }))])),
  patterns: notes('Conventions that the work must follow, each with a file:line that shows it.'),
  dependencies: notes('Libraries and modules that the work can or must use.'),
  integration_points: notes('One entry for each place where the new code must be wired in, with its file:line.'),
  constraints: notes('What must keep working, and how the project is tested.'),
  clarification_needs: z.array(questionSchema).default([]),
  architecture_change: z
    .boolean()
    .default(false)
    .describe('It adds a layer or service, or moves a boundary between modules.'),
  unfamiliar_technology: z
    .boolean()
    .default(false)
    .describe('It needs a library or protocol that the project does not use yet.'),
  cross_cutting: z.boolean().default(false).describe('It changes behaviour in modules that are otherwise unrelated.'),
  estimated_steps: z.number().default(0).describe('How many separate pieces of work it takes.'),
});

export type Exploration = z.infer<typeof explorationSchema>;
export type ExplorationQuestion = z.infer<typeof questionSchema>;

/** Keeps the files that are really there, under their true paths, and those to be created inside the repository. */
export function checkPaths(
  root: string,
  exploration: Exploration,
  files: string[],
): { exploration: Exploration; dropped: string[] } {
  const present = new Set(files);
  const dropped: string[] = [];
  const relevant_files = exploration.relevant_files.flatMap((entry) => {
    const { candidates, cleaned } = readClaimedPath(root, entry.path);
    const exact = candidates.find((file) => present.has(file) || files.some((other) => other.startsWith(`${file}/`)));
    const alike = entry.role === 'create' ? candidates.slice(0, 1) : namesakes(files, cleaned);
    const path = exact ?? (alike.length === 1 ? alike[0] : undefined);
    if (path === undefined) dropped.push(entry.path);
    return path === undefined ? [] : { ...entry, path };
  });
  return { exploration: { ...exploration, relevant_files }, dropped };
}
