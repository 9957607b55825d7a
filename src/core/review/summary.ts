import * as z from 'zod';
import { unique } from '../collections';
import { DIMENSIONS } from '../config/review-settings';
import { ruleUseSchema } from '../runs/project-context';
import { readState, writeState } from '../store/state';
import type { ReviewerPass } from './find';
import { sentFiles, type ReviewInput } from './review-input';

const ids = z.array(z.string());

export const coverageSchema = z.object({
  reviewed: ids,
  /** Covered by an earlier review, and not edited since. */
  unchanged: ids,
  skipped: z.array(z.object({ file: z.string(), reason: z.string() })),
  failed: z.array(z.object({ file: z.string(), dimensions: z.array(z.enum(DIMENSIONS)), reason: z.string() })),
});

/** What a review looked at and concluded. Its findings are named by id, because they live on in the store. */
const summarySchema = z.object({
  /** The size of the job, in words. */
  size: z.string(),
  /** Where its reports are, below the session's folder. */
  folder: z.string(),
  findings: ids,
  coverage: coverageSchema.optional(),
  rules: z.array(ruleUseSchema).optional(),
  comparison: z.object({ new: ids, persisting: ids, resolved: ids }).optional(),
  gate: z.object({ passed: z.boolean(), rule: z.string(), caveat: z.string().optional() }).optional(),
});

export type Coverage = z.infer<typeof coverageSchema>;
export type Summary = z.infer<typeof summarySchema>;

export function readSummary(root: string, run: string): Promise<Summary | undefined> {
  return readState(root, `runs/${run}/summary.json`, summarySchema);
}

export function writeSummary(root: string, run: string, summary: Summary): Promise<void> {
  return writeState(root, `runs/${run}/summary.json`, summary);
}

/** Every file of the change is in exactly one of the four lists. */
export function coverageOf(input: ReviewInput, passes: ReviewerPass[]): Coverage {
  const failed = new Map<string, Coverage['failed'][number]>();
  for (const { files, dimensions, result } of passes) {
    if (result.kind === 'done') continue;
    for (const file of files)
      failed.set(file, {
        file,
        reason: result.reason,
        dimensions: unique([...(failed.get(file)?.dimensions ?? []), ...dimensions]),
      });
  }
  const sent = sentFiles(input);
  const names = input.files.map(({ file }) => file);
  return {
    reviewed: names.filter((file) => sent.has(file) && !failed.has(file)),
    unchanged: names.filter((file) => !sent.has(file)),
    skipped: input.skipped,
    failed: [...failed.values()],
  };
}
