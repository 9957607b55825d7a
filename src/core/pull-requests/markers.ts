import * as z from 'zod';
import { snippetOf } from '../findings/exchange/export';
import { SEVERITIES } from '../findings/severity';
import type { FindingView } from '../findings/view';
import { parseOrUndefined } from '../store/state';

export const FIXED_MARKER = '<!-- plumbline:fixed -->';

export function summaryMarker(head: string): string {
  return `<!-- plumbline:summary ${head} -->`;
}

/** The commit that a summary is about. Undefined for any other comment. */
export function summarizedIn(body: string): string | undefined {
  return /^<!-- plumbline:summary (\w+) -->/.exec(body)?.[1];
}

/** Enough of a posted finding for a later run, with no state of its own, to take it up again. */
const postedSchema = z.object({
  id: z.string(),
  dimension: z.string(),
  category: z.string(),
  severity: z.enum(SEVERITIES),
  title: z.string(),
  description: z.string(),
  file: z.string(),
  line: z.number(),
  quote: z.string(),
  lookedAt: z.string().optional(),
});
export type Posted = z.infer<typeof postedSchema>;

export function markerOf(finding: FindingView): string {
  const { id, dimensions, category, severity, title, description, file, line, stored } = finding;
  const posted = {
    id,
    dimension: dimensions[0],
    category,
    severity,
    title: title.slice(0, 300),
    description: description.slice(0, 1500),
    file,
    line,
    quote: snippetOf(finding).slice(0, 4000),
    lookedAt: stored.lookedAt,
  };
  return `<!-- plumbline:finding ${Buffer.from(JSON.stringify(posted)).toString('base64url')} -->`;
}

/** A marker opens its comment, so one that an agent or a quote put further down counts for nothing. */
export function postedIn(body: string): Posted | undefined {
  const encoded = /^<!-- plumbline:finding ([\w=-]+) -->/.exec(body)?.[1];
  return encoded
    ? postedSchema.safeParse(parseOrUndefined(Buffer.from(encoded, 'base64url').toString())).data
    : undefined;
}
