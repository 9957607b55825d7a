import type { Source } from '../git/source';
import { splitLines } from '../text/lines';
import type { Analysis, CheckedPlace } from './analysis';

/** The analysis with each place at today's line. A line that is gone leaves only its file, and a file nothing. */
export async function withPlacesFollowed(analysis: Analysis, source: Source): Promise<Analysis> {
  const followed = structuredClone(analysis);
  const holders = [
    ...followed.domains.flatMap(({ components }) => components),
    ...followed.links,
    ...followed.conflicts,
  ];
  const texts = await source.read(holders.flatMap(({ place }) => place?.file ?? []));
  const lines = new Map([...texts].map(([file, text]) => [file, splitLines(text).map((line) => line.trim())]));
  for (const holder of holders) holder.place &&= follow(holder.place, lines.get(holder.place.file));
  return followed;
}

function follow({ file, line = 0, text }: CheckedPlace, lines: string[] | undefined): CheckedPlace | undefined {
  if (!lines) return undefined;
  const same = lines.flatMap((own, i) => (own === text?.trim() ? i + 1 : []));
  return { file, text, line: same.sort((a, b) => Math.abs(a - line) - Math.abs(b - line))[0] };
}
