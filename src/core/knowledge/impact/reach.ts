import { groupBy, unique } from '../../collections';
import type { Call, Knowledge, Place } from '../model';
import { defines, ownerName, touches, type Edit } from './edits';
import { LEVELS, type Level, type Reach, type Reached } from './model';

const byLevel = (a: { level: Level }, b: { level: Level }): number => LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level);
const placeOf = ({ file, line }: Place): Place => ({ file, line });

/** Follows a change through the tables. `importers` are the other domains' imports of the changed files. */
export function reachOf(knowledge: Knowledge, edits: Edit[], importers: Call[]): Reach {
  const { calls = [], sharedResources = [], topics = [], externalSystems = [], paths = [] } = knowledge;
  const byOwner = groupBy(edits, ({ owner }) => ownerName(owner));
  const editsOf = (...domains: string[]): Edit[] => domains.flatMap((domain) => byOwner.get(domain) ?? []);
  const concerns = (some: Edit[], ...cells: string[]): boolean =>
    cells.some((cell) => cell && (defines(some, cell) || touches(some, cell)));

  const direct = merged([
    ...importers.map((call) => caller(call, 'high')),
    ...calls.flatMap((call): Reached[] => {
      const called = editsOf(call.to);
      const level = !call.callee ? 'medium' : concerns(called, call.callee) ? 'high' : 'low';
      const outgoing = { ...caller(call, 'medium'), role: 'callee', domain: call.to, via: call.from } as const;
      return [
        ...(called.length ? [caller(call, level)] : []),
        ...(!called.length && touches(editsOf(call.from), call.callee) ? [outgoing] : []),
      ];
    }),
  ]);
  const callers = direct.filter(({ role }) => role === 'caller');
  const transitive = merged(
    calls.flatMap((call) => {
      const first = callers.find(({ domain }) => domain === call.to);
      if (!first || byOwner.has(call.from) || callers.some(({ domain }) => domain === call.from)) return [];
      return caller(call, first.level === 'high' ? 'medium' : 'low');
    }),
  );

  return {
    direct,
    transitive,
    sharedResources: rated(sharedResources, ({ name }) =>
      defines(edits, name) ? 'high' : touches(edits, name) && 'low',
    ).map(({ name, level, consumers, evidence }) => ({ name, level, consumers, evidence })),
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

function caller(call: Call, level: Level): Reached {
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
      through: unique(same.flatMap(({ through }) => through.map((callee) => callee.replace(/ \(.*\)$/, '')))),
    };
  });
}

function rated<T extends Place>(
  rows: T[],
  levelOf: (row: T) => Level | false,
): (T & { level: Level; evidence: Place })[] {
  return rows
    .flatMap((row) => {
      const level = levelOf(row);
      return level ? [{ ...row, level, evidence: placeOf(row) }] : [];
    })
    .sort(byLevel);
}
