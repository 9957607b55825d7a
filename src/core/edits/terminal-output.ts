import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import { filesEditedBy, type Edit } from '../git/edit';
import { snapshotSource } from '../git/source';
import type { Colors } from '../runs/narration';
import { plain } from '../text/plain';

/** As a unified diff. */
export async function listEdits(root: string, edits: Edit[], colors: Colors): Promise<string> {
  const patches = filesEditedBy(edits).map(async (file) => {
    const own = edits.filter(({ files }) => files.includes(file));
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
