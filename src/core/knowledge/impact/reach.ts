import { groupBy, unique } from '../../collections';
import { languageOf, unitOf } from '../imports/sources';
import type { DocumentPlace, DomainCall, Knowledge } from '../model';
import { changes, defines, isNamedIn, ownerName, subjectsOf, touches, type ChangedLines } from './changed-lines';
import type { CodeCall } from './code-check';
import { IMPACT_LEVELS, type ImpactLevel, type Reach, type Reached } from './model';

const byLevel = (a: { level: ImpactLevel }, b: { level: ImpactLevel }): number =>
  IMPACT_LEVELS.indexOf(a.level) - IMPACT_LEVELS.indexOf(b.level);
const placeOf = ({ file, line }: DocumentPlace): DocumentPlace => ({ file, line });

/** Follows a change through the tables. `inCode` are the other domains' uses of the changed files. */
export function reachOf(knowledge: Knowledge, edits: ChangedLines[], inCode: CodeCall[]): Reach {
  const { calls = [], sharedResources = [], topics = [], externalSystems = [], paths = [] } = knowledge;
  const byOwner = groupBy(edits, ({ owner }) => ownerName(owner));
  const editsOf = (...domains: string[]): ChangedLines[] => domains.flatMap((domain) => byOwner.get(domain) ?? []);
  const concerns = (some: ChangedLines[], ...cells: string[]): boolean =>
    cells.some((cell) => cell && (changes(some, cell) || touches(some, cell)));
  // A row that only records an import says less than the code, which shows the names that are used.
  const isTraced = (cell: string): boolean =>
    subjectsOf(cell).every((name) => edits.some(({ file }) => languageOf(file) && unitOf(file) === name));
  const levelOf = ({ to, callee, type }: DomainCall): ImpactLevel => {
    if (!callee) return 'medium';
    if (type === 'import' && (isTraced(callee) || !defines(editsOf(to), callee))) return 'low';
    return concerns(editsOf(to), callee) ? 'high' : 'low';
  };

  const direct = merged([
    ...inCode.map((call) => ({ ...caller(call, call.level), symbols: call.symbols })),
    ...calls.flatMap((call): Reached[] => {
      const called = editsOf(call.to);
      const outgoing = { ...caller(call, 'medium'), role: 'callee', domain: call.to, via: call.from } as const;
      return [
        ...(called.length ? [caller(call, levelOf(call))] : []),
        ...(!called.length && touches(editsOf(call.from), call.callee) ? [outgoing] : []),
      ];
    }),
  ]);
  const callers = direct.filter(({ role }) => role === 'caller');
  const affected = [
    ...inCode.filter(({ level }) => level === 'high'),
    ...calls.filter((call) => byOwner.has(call.to) && levelOf(call) === 'high'),
  ];
  /** Whether a call goes to the very code that uses the change. A row that names no code may. */
  const reachesAffected = ({ to, callee }: DomainCall): boolean =>
    affected.some(
      ({ from, caller: user }) =>
        from === to &&
        (!callee ||
          !user ||
          isNamedIn(callee, user) ||
          subjectsOf(user).some((name) => subjectsOf(callee).includes(name))),
    );
  const usersOf = (name: string): string[] =>
    unique(inCode.flatMap(({ from, callee, level }) => (level !== 'low' && isNamedIn(name, callee) ? from : [])));
  const transitive = merged(
    calls.flatMap((call) => {
      const first = callers.find(({ domain }) => domain === call.to);
      if (!first || byOwner.has(call.from) || callers.some(({ domain }) => domain === call.from)) return [];
      return caller(call, reachesAffected(call) ? 'medium' : 'low');
    }),
  );

  return {
    direct,
    transitive,
    sharedResources: rated(sharedResources, ({ name }) => {
      if (isTraced(name)) return usersOf(name).length ? 'high' : 'low';
      return changes(edits, name) ? 'high' : touches(edits, name) && 'low';
    }).map(({ name, level, consumers, evidence }) => ({
      name,
      level,
      consumers: level === 'high' && isTraced(name) ? usersOf(name) : consumers,
      evidence,
    })),
    topics: rated(topics, ({ name, classes, publishers, consumers }) => {
      if (edits.some(({ added, removed }) => added.includes(name) || removed.includes(name))) return 'high';
      if (classes.some((one) => defines(edits, one))) return 'high';
      return editsOf(...publishers).length ? 'medium' : editsOf(...consumers).length > 0 && 'low';
    }).map(({ name, level, publishers, consumers, external, evidence }) => ({
      name,
      level,
      publishers,
      consumers: [...consumers, ...(external ? [external] : [])],
      evidence,
    })),
    externalSystems: rated(externalSystems, ({ endpoint, domains }) => {
      if (concerns(edits, endpoint.replace(/^[A-Z]+ (?=\/)/, ''))) return 'high';
      return editsOf(...domains).length > 0 && 'low';
    }).map(({ system, level, endpoint, evidence }) => ({ system, level, endpoint, evidence })),
    paths: paths
      .flatMap(({ name, domains, steps, ...place }): Reach['paths'] => {
        const step = steps.findIndex((text) => text.match(CODE_NAME)?.some((subject) => defines(edits, subject)));
        const from = domains.findIndex((domain) => byOwner.has(domain));
        if (step === -1 && from === -1) return [];
        const onward = domains.slice(Math.max(0, from));
        return [
          {
            name,
            onward,
            evidence: placeOf(place),
            ...(step === -1 ? { level: 'medium' } : { level: 'high', step: step + 1 }),
          },
        ];
      })
      .sort(byLevel),
  };
}

/** A name of two or more words run together, or a path. */
const CODE_NAME = /\b[A-Za-z][a-z\d]+(?:[A-Z_]\w*)|(?<![\w.-])[\w.-]+\/[\w./-]+/g;

function caller(call: DomainCall, level: ImpactLevel): Reached {
  return {
    domain: call.from,
    level,
    role: 'caller',
    via: call.to,
    through: call.callee ? [call.callee] : [],
    evidence: placeOf(call),
  };
}

/** One row for each pair of domains, with the calls of its highest level. */
function merged(rows: Reached[]): Reached[] {
  const pairs = groupBy(
    rows.filter(({ domain, via }) => domain !== via).sort(byLevel),
    ({ domain, via, role }) => `${domain} ${via} ${role}`,
  );
  return [...pairs.values()].map(([first, ...rest]) => {
    const same = [first!, ...rest.filter(({ level }) => level === first!.level)];
    return {
      ...first!,
      symbols: unique(same.flatMap(({ symbols = [] }) => symbols)),
      through: unique(same.flatMap(({ through }) => through.map((callee) => callee.replace(/ \(.*\)$/, '')))),
    };
  });
}

function rated<T extends DocumentPlace>(
  rows: T[],
  levelOf: (row: T) => ImpactLevel | false,
): (T & { level: ImpactLevel; evidence: DocumentPlace })[] {
  return rows
    .flatMap((row) => {
      const level = levelOf(row);
      return level ? [{ ...row, level, evidence: placeOf(row) }] : [];
    })
    .sort(byLevel);
}
