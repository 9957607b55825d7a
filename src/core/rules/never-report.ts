import { appendFile, readFile } from 'node:fs/promises';
import path from 'node:path';
import { InputError } from '../errors';
import { ifMissing, listFolder } from '../store/files';
import { refuseLink } from '../store/links';
import { decode, encodeLike } from '../text/decode';
import { list } from '../text/markdown';
import { oneLine } from '../text/plain';
import { REVIEW_FILE } from './formats';

const HEADING = '## Never report';

/** A line for `REVIEW.md`, scoped to the finding's folder, for the user to edit. */
export function neverReportLine({ title, file }: { title: string; file: string | null }, reason = ''): string {
  const folder = file && path.posix.dirname(file);
  const scope = folder ? `In \`${folder === '.' ? file : `${folder}/**`}\`, f` : 'F';
  return oneLine(`${scope}indings of this kind: ${title.replace(/\.$/, '')}.${reason && ` Reason: ${reason}`}`);
}

/** Adds lines under a heading of their own, and returns the file's name. The file keeps its encoding and line ends. */
export async function addNeverReport(root: string, lines: string[]): Promise<string> {
  const name = (await listFolder(root)).find((each) => each.toLowerCase() === REVIEW_FILE.toLowerCase()) ?? REVIEW_FILE;
  refuseLink(root, name);
  const file = path.join(root, name);
  const bytes = await readFile(file).catch(ifMissing(Buffer.alloc(0)));
  const text = decode(bytes);
  if (text === undefined) throw new InputError(`${name} is not a text file.`);
  const fresh = lines.filter((line) => !text.includes(line));
  const isUnderHeading =
    text
      .match(/^#+ .*/gm)
      ?.at(-1)
      ?.trim() === HEADING;
  const gap = !text.trim() ? '' : `${text.endsWith('\n') ? '' : '\n'}${isUnderHeading ? '' : '\n'}`;
  const added = `${gap}${isUnderHeading ? '' : `${HEADING}\n\n`}${list(fresh)}\n`;
  if (fresh.length)
    await appendFile(file, encodeLike(bytes, text.includes('\r\n') ? added.replaceAll('\n', '\r\n') : added, name));
  return name;
}
