import { readDenyRules } from '../access/deny-rules';
import { cached, unique } from '../collections';
import { gitBytes } from '../git/git';
import { skipReasonByName } from '../git/skip-rules';
import { patternFor, type Hit } from '../knowledge/pattern';
import { splitLines } from '../text/lines';

const MAX_LINE_BYTES = 2000;
const GREP = ['grep', '-z', '-I', '-F', '--no-color', '--no-column', '--no-recurse-submodules'];
const NOT_CODE = /(^|\/)\.claude\/|\.(md|markdown|mdx|txt|rst|adoc)$/i;
const COMMENT = /^\s*(\/\/|\/\*|\*(\s|\/|$)|#(\s|$)|--\s|<!--)/;

export function isCode(file: string): boolean {
  return !NOT_CODE.test(file) && !skipReasonByName(file);
}

export function isComment(line: string): boolean {
  return COMMENT.test(line);
}

export function wordOf(name: string): RegExp {
  return new RegExp(patternFor(`${/^\w/.test(name) ? '\\b' : ''}{name}${/\w$/.test(name) ? '\\b' : ''}`, name));
}

/** The lines of code that hold each name, from one pass over a snapshot. Documents and comments prove nothing. */
export async function findMentions(
  root: string,
  snapshot: string,
  wanted: string[],
  unsearchable: Promise<Map<string, string>>,
  as: 'words' | 'parts of words' = 'words',
): Promise<Map<string, Hit[]>> {
  const names = unique(wanted.filter(Boolean)).sort((a, b) => b.length - a.length);
  const mentions = new Map(names.map((name): [string, Hit[]] => [name, []]));
  if (!names.length) return unsearchable.then(() => mentions);
  const [output, texts, rules] = await Promise.all([
    gitBytes(root, [...GREP, '-n', ...(as === 'words' ? ['-w'] : []), '-f', '-', snapshot], {
      input: `${names.join('\n')}\n`,
      tolerate: [1],
    }),
    unsearchable,
    readDenyRules(root),
  ]);

  const anyName = new RegExp(names.map((name) => patternFor('{name}', name)).join('|'), 'g');
  const within = new Map(names.map((name) => [name, names.filter((part) => name.includes(part))]));
  const judged = new Map<string, boolean>();
  const sought = as === 'words' ? new RegExp(names.map((name) => wordOf(name).source).join('|')) : anyName;
  const unsearched = [...texts].flatMap(([file, content]) =>
    splitLines(content).flatMap((text, i) =>
      text.search(sought) === -1 ? [] : { file, line: i + 1, text: text.slice(0, MAX_LINE_BYTES).trimEnd() },
    ),
  );
  for (const hit of [...hitsIn(output, snapshot.length + 1), ...unsearched]) {
    if (isComment(hit.text) || !cached(judged, hit.file, () => isCode(hit.file) && !rules.reasonFor(hit.file)))
      continue;
    for (const name of new Set(hit.text.match(anyName)?.flatMap((found) => within.get(found)!)))
      mentions.get(name)!.push(hit);
  }
  return mentions;
}

/** Each is `snapshot:file NUL line NUL text LF`. A file's name can hold a line feed. */
function* hitsIn(output: Buffer, prefix: number): Generator<Hit> {
  for (let start = 0; start < output.length;) {
    const afterFile = output.indexOf(0, start);
    const afterLine = output.indexOf(0, afterFile + 1);
    const end = output.indexOf(10, afterLine + 1);
    if (afterFile < 0 || afterLine < 0 || end < 0) return;
    yield {
      file: output.toString('utf8', start + prefix, afterFile),
      line: Number(output.toString('latin1', afterFile + 1, afterLine)),
      text: output.toString('utf8', afterLine + 1, Math.min(end, afterLine + 1 + MAX_LINE_BYTES)).trimEnd(),
    };
    start = end + 1;
  }
}
