const setOf = (words: string): Set<string> => new Set(words.trim().split(/\s+/).map(singular));

/** Folders that only hold other folders. */
const CONTAINERS = setOf(
  'src source lib app package module internal pkg main java kotlin feature domain context biz business crate',
);

/** What a file does, whatever its subject: a folder of these cuts across domains. */
const ROLES = setOf(`
  adapter api client command controller converter dal dao dto endpoint entity exception facade factory form graphql grpc
  handler impl interface job listener manager mapper model page persistence provider repo repository request resolver
  resource response rest route router schema screen serializer server service slice usecase validator view vo web
  application presentation component hook consumer subscriber mailer validation`);

const SHARED = setOf(`
  base common concern config configuration constant core error foundation framework helper infra infrastructure kernel middleware
  misc platform setting share shared support tool type typing util utility locale i18n migration static asset template`);

/** Names of plumbing, unless the imports show that few domains use it. */
const TECHNICAL = setOf(
  'bus cache connection context crypto data database db event format git http io json log logger logging net queue storage store text time ui version',
);

/** Folders beside the product. */
const ASIDE = setOf('bench benchmark build cmd demo deploy doc example hack sample script tool tooling');
const NEVER_OWN = setOf('vendor third_party thirdparty node_modules site-packages venv generated mock');

const GENERIC = setOf(`
  abstract action add admin all and args by check create default delete detail edit file for from get id index info init
  input item list load new of options output param query read result run set state status test to update url use value with write`);

export function singular(word: string): string {
  if (word.length < 4 || /(ss|us|is|news|series)$/.test(word)) return word;
  return word.replace(/ies$/, 'y').replace(/(?<=ss|x|sh|[^a]ch|[^o]us)es$|s$/, '');
}

export function plural(word: string): string {
  return /[^aeiou]y$/.test(word) ? `${word.slice(0, -1)}ies` : word + (/(s|x|sh|ch)$/.test(word) ? 'es' : 's');
}

/** `OrderItem`, `order_item` and `order-item` all give order, item. */
export function wordsOf(name: string): string[] {
  const spaced = name.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2').replace(/(\p{Lu})(\p{Lu}\p{Ll}{2})/gu, '$1 $2');
  return spaced.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
}

/** The same for two spellings of one name. */
export function keyOf(name: string): string {
  return wordsOf(name).map(singular).join('');
}

const among =
  (names: Set<string>) =>
  (name: string): boolean =>
    names.has(singular(name.toLowerCase()));

export const isContainer = among(CONTAINERS);
export const isRole = among(ROLES);
export const isShared = (name: string): boolean =>
  among(SHARED)(name) || /[-_](utils?|helpers?|commons?|config|migrations)$/i.test(name);
export const isTechnical = (name: string): boolean => among(TECHNICAL)(wordsOf(name).at(-1) ?? '');
export const isAside = among(ASIDE);
export const isForeign = among(NEVER_OWN);

/** A word that says nothing about the business. */
export function isEmptyWord(word: string): boolean {
  return (
    /^v?\d+/.test(word) || [CONTAINERS, ROLES, SHARED, TECHNICAL, GENERIC].some((names) => names.has(singular(word)))
  );
}
