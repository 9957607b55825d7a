import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { unique } from '../../src/core/collections';
import type { ModelRequest, Scripted } from '../model-server';

interface Entry {
  about: string;
  file: string;
  proof?: string;
}

interface Quoting {
  snippet: string;
  unless?: string;
}

interface Replies {
  requirements: (Entry & { reason?: string; proofAfterFix?: string; otherwise?: Quoting })[];
  unrequested: Quoting[];
  findings: Record<string, Quoting[]>;
  fixes: (Entry & { edits: { file_path?: string }[] })[];
}

const replies = parse(readFileSync(new URL('verify-replies.yml', import.meta.url), 'utf8')) as Replies;

const entryFor = <T extends Entry>(entries: T[], words: string): T | undefined =>
  entries.find(({ about }) => new RegExp(about, 'i').test(words));
const reading = (files: string[]): Scripted => ({
  tools: unique(files).map((file_path) => ({ name: 'Read', input: { file_path } })),
});

/** Whether a file that the model has read holds these lines. Claude numbers the lines that it reads. */
function holds({ text }: ModelRequest, proof: string | undefined): boolean {
  const read = [...text.matchAll(/^ *\d+[\t→](.*)$/gm)].map(([, line]) => line).join('\n');
  return proof !== undefined && read.includes(proof);
}

/** The requirements that round 1 was asked about. */
export function requirementsIn({ text }: ModelRequest): { id: string; text: string }[] {
  const listed = /label="ids">\n([^]*?)\n<\/data-/.exec(text)?.[1] ?? '';
  return [...listed.matchAll(/^- (\S+): (.*)$/gm)].map(([, id, words]) => ({ id: id!, text: words! }));
}

function round(request: ModelRequest, number: string): Scripted {
  const asked = requirementsIn(request).map(({ id, text }) => ({ id, entry: entryFor(replies.requirements, text) }));
  const files = asked.flatMap(({ entry }) => entry?.file ?? []);
  if (files.length && request.turn === 0) return reading(files);
  const requirements = asked.map(({ id, entry }) => {
    if (!entry) return { id, verdict: 'cannot-tell', reason: 'No verdict is scripted for this requirement.' };
    const { file, reason, otherwise } = entry;
    const proof = [entry.proof, entry.proofAfterFix].find((lines) => holds(request, lines));
    if (proof) return { id, verdict: 'met', reason, evidence: [{ file, snippet: proof }] };
    const { snippet, ...said } = otherwise ?? {
      snippet: '',
      verdict: 'missing',
      reason: 'Its scripted proof is not there.',
    };
    return { id, ...said, evidence: snippet ? [{ file, snippet }] : [] };
  });
  const isAdded = ({ snippet, unless }: Quoting): boolean =>
    !(unless && request.text.includes(unless)) &&
    request.text.split('\n').some((row) => /^ *\d+ \+ /.test(row) && row.includes(snippet));
  const findings = (replies.findings[number] ?? []).filter(isAdded).map(({ unless: _, ...finding }) => finding);
  return { reply: { requirements, unrequested: number === '1' ? replies.unrequested.filter(isAdded) : [], findings } };
}

function fixing(request: ModelRequest, step: string): Scripted {
  const given = [...request.text.matchAll(/^id: (.+)\ntitle: (.+)$/gm)].map(([, id, title]) => ({
    id: id!,
    fix: entryFor(replies.fixes, title!),
  }));
  const fixes = unique(given.flatMap(({ fix }) => fix ?? []));
  const edits = fixes.flatMap(({ file, edits }) =>
    edits.map((edit) => ({ name: 'Edit', input: { file_path: file, ...edit } })),
  );
  const turns = edits.length
    ? [reading(edits.map(({ input }) => input.file_path)), ...(step === 'recheck' ? [] : [{ tools: edits }])]
    : [];
  const next = turns[request.turn];
  if (next) return next;
  if (step === 'interactive') return { text: 'The scripted edits are made. Type /exit to have them checked.' };
  if (step === 'edit')
    return { reply: { summary: edits.length ? 'Made the scripted edits.' : 'No fix is scripted for this finding.' } };
  const verdicts = given.map(({ id, fix }) =>
    holds(request, fix?.proof)
      ? { id, verdict: 'resolved', reason: 'These lines now prevent it.', file: fix!.file, snippet: fix!.proof }
      : { id, verdict: 'persists', reason: 'The scripted fix is not in the code.' },
  );
  return { reply: { verdicts } };
}

/** The model's next turn in verifying or fixing the example. Undefined for any other request. */
export function verifyingTurn(request: ModelRequest): Scripted | undefined {
  const [, step, subject] = /^(?:verify|fix)\/(\w+) ?(\S*)/.exec(request.step) ?? [];
  if (!step) return undefined;
  return step === 'round' ? round(request, subject!) : fixing(request, step);
}
