import { groupBy } from '../collections';
import { MODES, readVersion, type FileChange } from '../edits/file-version';
import { withWriter } from '../edits/writer';
import { InputError } from '../errors';
import { loadCatalog, namedAmong } from '../findings/catalog';
import { updateFindings } from '../findings/store';
import { replaceIn, suggestionOf } from '../findings/suggestion';
import { deviationOf, isProved, type FindingView } from '../findings/view';
import { workingSource } from '../git/source';
import { decode, encodeLike } from '../text/decode';
import { splitLines, type LineRange } from '../text/lines';

/** New lines for a stretch of a file. */
export interface LineEdit extends LineRange {
  lines: string[];
}

/** What a finding's suggested edit does to its file as `text` has it. Refused when the flagged code has changed. */
export function editFor({ id, status, line, endLine, stored }: FindingView, text: string): LineEdit {
  const suggestion = suggestionOf(stored);
  if (!suggestion) throw new InputError(`${id} has no suggested edit. "plumbline fix ${id}" has an agent make one.`);
  if (status !== 'open' && status !== 'outdated')
    throw new InputError(`${id} is ${status}, so its edit was not applied.`);
  const lines =
    status === 'open' && line !== null && replaceIn(splitLines(text).slice(line - 1, endLine ?? line), suggestion);
  if (!lines)
    throw new InputError(`The code that ${id} flagged has changed, so its edit was not applied. Check it again.`);
  return { start: line, end: endLine ?? line, lines };
}

/** Each counts as fixed for as long as its edit is in the file, so an undo opens it again. */
export async function markApplied(root: string, edits: Map<string, LineEdit>): Promise<void> {
  await updateFindings(root, ({ findings, outlines }) => ({
    outlines,
    findings: findings.flatMap((finding) => {
      const edit = edits.get(finding.id);
      if (!edit || finding.anchor.kind !== 'located') return [];
      // Only an agent's check closes a must-fix, and only its test a proved finding.
      const resolution =
        deviationOf(finding)?.level === 'must-fix' || isProved({ stored: finding })
          ? undefined
          : { reason: 'Its suggested edit was applied.', codeGone: true };
      return { ...finding, anchor: { ...finding.anchor, replacedBy: edit.lines.join('\n') }, resolution };
    }),
  }));
}

/** Makes the suggested edits of all of these findings, or of none. No agent is called. */
export function applySuggestions(
  root: string,
  ids: string[],
): Promise<{ files: string[]; checkpoint: string; findings: string[] }> {
  return withWriter(
    root,
    { activity: `the suggested ${ids.length === 1 ? `edit of ${ids[0]}` : 'edits'}` },
    async (writer) => {
      const findings = namedAmong((await loadCatalog(workingSource(root))).findings, ids);
      const edits = new Map<string, LineEdit>();
      const changes: FileChange[] = [];
      for (const [file, inFile] of groupBy(findings, (finding) => finding.file ?? '')) {
        const before = file ? readVersion(root, file) : undefined;
        const text = (before?.mode !== MODES.link && before && decode(before.bytes)) || '';
        for (const finding of inFile) edits.set(finding.id, editFor(finding, text));
        const ordered = inFile.map(({ id }) => edits.get(id)!).sort((a, b) => b.start - a.start);
        if (ordered.some(({ end }, i) => end >= (ordered[i - 1]?.start ?? Infinity)))
          throw new InputError(`The edits of ${inFile.map(({ id }) => id).join(', ')} overlap. Apply one at a time.`);
        const bytes = ordered.reduce((current, edit) => withLines(current, edit, file), before!.bytes);
        changes.push({ file, before, after: { ...before!, bytes } });
      }
      await writer.write(changes);
      await markApplied(root, edits);
      return {
        files: changes.map(({ file }) => file),
        checkpoint: (await writer.checkpoint()).id,
        findings: [...edits.keys()],
      };
    },
  );
}

/** Every other byte stays as it is, so the encoding and the line ends do too. */
function withLines(bytes: Buffer, { start, end, lines }: LineEdit, file: string): Buffer {
  const encode = (text: string): Buffer => encodeLike(bytes, text, file);
  const [lf, cr] = [encode('\n'), encode('\r')];
  const isAt = (at: number, wanted: Buffer): boolean => bytes.subarray(at, at + wanted.length).equals(wanted);
  const bom = lf.length === 2 ? encode('\ufeff') : Buffer.from('\ufeff');
  const spans: { from: number; to: number; next: number }[] = [];
  let from = isAt(0, bom) ? bom.length : 0;
  for (let at = from; at < bytes.length; at += lf.length) {
    if (!isAt(at, lf) && !isAt(at, cr)) continue;
    const to = at;
    if (isAt(at, cr) && isAt(at + lf.length, lf)) at += lf.length;
    spans.push({ from, to, next: (from = at + lf.length) });
  }
  spans.push({ from, to: bytes.length, next: bytes.length });
  const [first, last] = [spans[start - 1]!, spans[end - 1]!];
  const ended = [first, spans[0]!].find(({ to, next }) => next > to);
  const lineEnd = ended ? bytes.subarray(ended.to, ended.next) : lf;
  const middle = lines.flatMap((line, i) => (i ? [lineEnd, encode(line)] : [encode(line)]));
  return Buffer.concat([bytes.subarray(0, first.from), ...middle, bytes.subarray(lines.length ? last.to : last.next)]);
}
