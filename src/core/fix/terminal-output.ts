import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import { unique } from '../collections';
import { isUnresolved, type FindingView } from '../findings/view';
import { snapshotSource } from '../git/source';
import type { Colors } from '../runs/narration';
import { count } from '../text/format';
import { oneLine, plain } from '../text/plain';
import { editedFiles, type FixRecord } from './record';

export function describeFix(findings: FindingView[]): string {
  const fixed = findings.filter(({ status }) => status === 'fixed').length;
  return fixed === findings.length
    ? `Fixed ${count(fixed, 'finding')}`
    : `Fixed ${fixed} of ${count(findings.length, 'finding')}`;
}

/** Why each batch that still has an open finding was given up. */
export function whyLeft({ batches }: FixRecord, findings: FindingView[]): string[] {
  const open = new Set(findings.filter(isUnresolved).map(({ id }) => id));
  const latest = batches.filter(({ pass }) => pass === batches.at(-1)!.pass);
  const notes = latest.flatMap(({ file, findings: ids, attempts }) => {
    const last = attempts.at(-1);
    if (!last || !ids.some((id) => open.has(id))) return [];
    const said = last.result === 'no-edit' ? ` It said: ${last.summary}` : '';
    return oneLine(`${file ?? ids.join(', ')}, after ${count(attempts.length, 'attempt')}: ${last.note}${said}`, 600);
  });
  // The batches of one file can fail alike.
  return unique(notes);
}

/** All that a fix edited, as a unified diff. */
export async function listEdits(root: string, fix: FixRecord, colors: Colors): Promise<string> {
  const patches = editedFiles(fix).map(async (file) => {
    const own = fix.edits.filter(({ files }) => files.includes(file));
    const [before, after] = await Promise.all(
      [own[0]!.before, own.at(-1)!.after].map(
        async (tree) => (await snapshotSource(root, tree).read([file])).get(file) ?? '',
      ),
    );
    const options = { context: 3, headerOptions: FILE_HEADERS_ONLY };
    return createTwoFilesPatch(`a/${file}`, `b/${file}`, before!, after!, undefined, undefined, options);
  });
  const paint = (line: string): string =>
    /^(---|\+\+\+) [ab]\//.test(line)
      ? colors.bold(line)
      : ({ '+': colors.green, '-': colors.red, '@': colors.cyan }[line.charAt(0)] ?? String)(line);
  return plain((await Promise.all(patches)).join(''))
    .trimEnd()
    .split('\n')
    .map(paint)
    .join('\n');
}
