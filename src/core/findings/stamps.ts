import type { Source } from '../git/source';
import { digest } from '../text/digest';

export const ABSENT = 'absent';

/** Names the state of all that each finding rests on: its own file, and those that caused it, where it may be fixed. */
export async function stampsOf(
  source: Source,
  findings: { file: string | null; causedBy?: string[] }[],
): Promise<string[]> {
  const basis = findings.map(({ file, causedBy = [] }) => (file === null ? [file] : [file, ...causedBy]));
  const versionOf = await versionsOf(source, basis.flat());
  return basis.map((files) => (files.length > 1 ? digest(...files.map(versionOf)) : versionOf(files[0]!)));
}

/** Names each file's content in a snapshot. A finding with no file depends on all of it. */
async function versionsOf(source: Source, files: (string | null)[]): Promise<(file: string | null) => string> {
  const texts = await source.read(files.filter((file) => file !== null));
  const versions = new Map([...texts].map(([file, text]) => [file, digest(text)]));
  return (file) => (file === null ? (source.snapshot ?? '') : (versions.get(file) ?? ABSENT));
}
