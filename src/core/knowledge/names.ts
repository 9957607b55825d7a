import type { Problem } from '../errors';
import { labelOf } from './columns';
import type { DocumentPlace, Domain, Layer } from './model';
import { mistakeAt } from './typed-paths';

const LAYERS: [Layer, RegExp][] = [
  ['shared', /共享|公共|通用|\b(shared|common)\b/i],
  ['infrastructure', /基础设施|\binfra(structure)?\b/i],
  ['cross-cutting', /横切|\bcross[- ]?cutting\b/i],
];

/** The domain that a text names by its id or display name, in any case and with or without a note in brackets. */
export function findDomain<T extends Pick<Domain, 'id' | 'name'>>(domains: T[], text: string): T | undefined {
  const label = labelOf(text);
  if (!label) return undefined;
  const short = (name: string): string => name.replace(/(?<=.)(域|domain)$/, '');
  return (
    domains.find(({ id }) => id === text) ??
    domains.find(({ id }) => labelOf(id) === label) ??
    domains.find(({ id, name }) => [id, name].some((own) => short(labelOf(own)) === short(label)))
  );
}

export function layerOf(text: string): Layer | undefined {
  return LAYERS.find(([, words]) => words.test(text))?.[0];
}

export function unknownDomain(place: DocumentPlace, text: string, domains: Domain[]): Problem {
  const ids = domains.map(({ id }) => id);
  const known = ids.length > 8 ? '' : `, or use one of: ${ids.join(', ')}`;
  return mistakeAt(place, `"${text}" is not a domain of the registry. Add it there${known}.`);
}

/** Whether a text holds a name: as a whole word in spaced scripts, anywhere in Chinese. Case does not matter. */
export function mentions(text: string, name: string): boolean {
  const [all, wanted] = [text.toLowerCase(), name.trim().toLowerCase()];
  const joins = (a = '', b = ''): boolean => /^[\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}\d_]{2}$/u.test(a + b);
  for (let at = wanted ? all.indexOf(wanted) : -1; at !== -1; at = all.indexOf(wanted, at + 1))
    if (!joins(all[at - 1], wanted[0]) && !joins(wanted.at(-1), all[at + wanted.length])) return true;
  return false;
}
