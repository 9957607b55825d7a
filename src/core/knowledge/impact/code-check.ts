import { groupBy, unique } from '../../collections';
import type { Range } from '../../git/change';
import { ancestorsOf } from '../../git/objects';
import { snapshotSource, type Source } from '../../git/source';
import { readImports } from '../imports/imports';
import { unitOf } from '../imports/sources';
import { ownership } from '../mapping';
import type { DocumentPlace, DomainCall, Knowledge } from '../model';
import { ownerName, subjectsOf, type ChangedLines } from './changed-lines';
import type { Impact } from './model';
import { filesWith } from './search';
import { findUses, type Use } from './users';

/** A domain's use of a changed file of another owner. */
export type CodeCall = DomainCall & Pick<Use, 'level' | 'symbols'>;

export interface CodeCheck extends Pick<Impact, 'unregistered' | 'stale'> {
  callers: CodeCall[];
  /** Files in no domain that use what changed. Whoever uses them in turn is not known. */
  deadEnds: string[];
  /** More files than the limit might use a changed one. */
  isCut: boolean;
}

/** What the code itself says, whatever the tables do. */
export async function checkCode(
  root: string,
  range: Range,
  knowledge: Knowledge,
  edits: ChangedLines[],
): Promise<CodeCheck> {
  const ownerOf = ownership(knowledge);
  const now = snapshotSource(root, range.to);
  const gone = edits.flatMap(({ file, renamedFrom, after }) => renamedFrom ?? (after ? [] : file));
  // An import of a file that the change removes must still be found.
  const withGone: Source = { ...now, list: async () => [...(await now.list()), ...gone] };
  const changed = unique(edits.map(({ file }) => file));
  const { uses, isCut } = await findUses(withGone, edits);

  const callOf = ({ file, line, target }: DocumentPlace & { target: string }, callee = target): DomainCall[] => {
    const [from, to] = [ownerOf(file), ownerName(ownerOf(target)) ?? callee];
    if (from?.kind !== 'domain' || from.id === to) return [];
    return [{ from: from.id, to, caller: file, callee, type: 'import', scenario: '', file, line }];
  };
  const callsOf = (some: Use[]): CodeCall[] =>
    some.flatMap((use) =>
      callOf(use, unitOf(use.target)).map((call) => ({ ...call, level: use.level, symbols: use.symbols })),
    );
  const outgoing = (await readImports(withGone, changed)).flatMap((entry) => callOf(entry));
  const isDomain = (id: string): boolean => knowledge.domains.some((domain) => domain.id === id);
  const unlisted = [...outgoing, ...callsOf(uses.filter(({ isImport }) => isImport))].filter(
    ({ from, to }) => isDomain(to) && knowledge.calls?.some((call) => call.from === from && call.to === to) === false,
  );
  const isDeadEnd = ({ file, level }: Use): boolean =>
    level !== 'low' && ownerOf(file)?.kind !== 'domain' && !changed.includes(file);
  return {
    callers: callsOf(uses),
    deadEnds: unique(uses.filter(isDeadEnd).map(({ file }) => file)),
    isCut,
    unregistered: [...groupBy(unlisted, ({ from, to }) => `${from} ${to}`).values()].map(([first]) => {
      const { from, to, callee, file, line } = first!;
      return { from, to, target: callee, evidence: { file, line } };
    }),
    stale: await staleCalls(now, range.to, knowledge, edits),
  };
}

/** Of the rows about a changed domain, those that name a path which is gone, or a name which this change removes for good. */
async function staleCalls(
  now: Source,
  tree: string,
  { calls = [] }: Knowledge,
  edits: ChangedLines[],
): Promise<Impact['stale']> {
  const owners = new Set(edits.map(({ owner }) => ownerName(owner)));
  const named = calls
    .filter(({ from, to }) => owners.has(from) || owners.has(to))
    .flatMap(({ caller, callee, file, line }) =>
      subjectsOf(`${caller},${callee}`).map((name) => ({ name, evidence: { file, line } })),
    );
  if (!named.length) return [];
  const present = new Set((await now.list()).flatMap((file) => [file, ...ancestorsOf(file)]));
  const removed = unique(named.map(({ name }) => name)).filter(
    (name) => /^\w+$/.test(name) && edits.some((edit) => edit.removed.includes(name)),
  );
  const texts = [...(await now.read(await filesWith(now.root, tree, removed))).values()];
  const vanished = removed.filter((name) => !texts.some((text) => new RegExp(`\\b${name}\\b`).test(text)));
  const isLostPath = (name: string): boolean =>
    name.includes('/') && present.has(name.split('/')[0]!) && !present.has(name);
  return named.filter(({ name }) => vanished.includes(name) || isLostPath(name));
}
