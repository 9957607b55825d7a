import path from 'node:path';
import type { WrittenTest } from '../findings/finding';
import { languageOf } from '../project-tests/languages';
import { splitLines } from '../text/lines';

const MAX_TEST_CHARACTERS = 100_000;
const READS_FILE = /readFile|ReadFile|read_text|read_bytes|\bopen\(|os\.Open\(|\?raw\b|go:embed|parser\.ParseFile/;
/** Python gives a module's text without its file's name. */
const READS_MODULE = /\bgetsource|\w\.__file__/;
const IMPORT_OR_COMMENT = /^\s*(import|from|export|\}|\/\/|\/?\*|#)|\b(require|import|mock|describe|test|it)\(/;

/** What can be told from the test's text, before it runs. */
export function flawInText(test: WrittenTest, flagged: string | undefined): string | undefined {
  const { file, content, failing, control } = test;
  if (content.length > MAX_TEST_CHARACTERS) return `The test is longer than ${MAX_TEST_CHARACTERS} characters.`;
  if (!failing.trim() || !control.trim() || failing.trim() === control.trim())
    return 'The failing test and the control must be two tests, each with its name.';
  // Go would run a test of that name from any file of the package.
  const foreign =
    languageOf(file) === 'Go' && [failing, control].find((name) => !content.includes(`func ${name.split('/')[0]}(`));
  if (foreign) return `${file} has no test named “${foreign}”.`;
  const name = flagged && languageOf(flagged) && path.posix.basename(flagged);
  return name && readsSource(test, name)
    ? `The test reads the text of ${name}, which proves nothing of what the code does.`
    : undefined;
}

function readsSource({ file, content }: WrittenTest, name: string): boolean {
  if (languageOf(file) === 'Python' && READS_MODULE.test(content)) return true;
  const imported = content.match(/^(import\b[^;'"]*|const\b[^=]*= *require\b)/gm)?.join(' ') ?? '';
  // In JavaScript, a function's string is its source.
  const printed = [...content.matchAll(/(?<![.\w])(?:(\w+)\.toString\(\)|String\((\w+)\))/g)];
  if (printed.some(([, one, other]) => imported.split(/\W+/).includes(one ?? other!))) return true;
  const namesIt = (line: string): boolean =>
    line.includes(name) && (READS_FILE.test(line) || !IMPORT_OR_COMMENT.test(line));
  return READS_FILE.test(content) && splitLines(content).some(namesIt);
}
