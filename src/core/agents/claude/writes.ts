import { open } from 'node:fs/promises';
import path from 'node:path';
import { glob } from 'tinyglobby';
import * as z from 'zod';
import { claudeFolder } from '../../process/user-home';
import { field } from '../../store/json';
import { parseOrUndefined } from '../../store/state';
import type { FileWrite, WriteLog } from '../agent';

const hunk = z.object({
  oldStart: z.number(),
  oldLines: z.number(),
  newStart: z.number(),
  newLines: z.number(),
  lines: z.array(z.string()),
});
/** The conversation's log leaves out the original of a file of more than a few pages. */
const common = { filePath: z.string(), originalFile: z.string().nullish() };

const resultSchema = z.union([
  z
    .object({ ...common, oldString: z.string(), newString: z.string(), replaceAll: z.boolean().default(false) })
    .transform((result): FileWrite => ({
      file: result.filePath,
      before: result.originalFile ?? undefined,
      old: result.oldString,
      replacement: result.newString,
      isEverywhere: result.replaceAll,
    })),
  z
    .object({ ...common, type: z.enum(['create', 'update']), content: z.string(), structuredPatch: z.array(hunk) })
    .transform((result): FileWrite => ({
      file: result.filePath,
      before: result.type === 'create' ? null : (result.originalFile ?? undefined),
      content: result.content,
      hunks: result.structuredPatch,
    })),
  z
    .object({ notebook_path: z.string(), original_file: z.string().min(1), updated_file: z.string().min(1) })
    .transform((result): FileWrite => ({
      file: result.notebook_path,
      before: result.original_file,
      content: result.updated_file,
      hunks: [],
    })),
]);

/** From the result of a call to Edit, Write or NotebookEdit that worked. */
export function writeIn(toolResult: unknown): FileWrite | undefined {
  return resultSchema.safeParse(toolResult).data;
}

export const claudeWriteLog: WriteLog = {
  folder: (env) => path.join(claudeFolder(env), 'projects'),
  arguments: (conversation) => ['--session-id', conversation],
  async read(folder, conversation) {
    const writes: FileWrite[] = [];
    for (const file of await glob(`*/${conversation}.jsonl`, { cwd: folder, absolute: true, dot: true })) {
      for await (const line of (await open(file)).readLines()) {
        const write = line.includes('"toolUseResult"') && writeIn(field(parseOrUndefined(line), 'toolUseResult'));
        if (write) writes.push(write);
      }
    }
    return writes;
  },
};
