/** A name as the code would spell it: no quotes, no arguments, and a dot between a type and its member. */
export function bareName(name: string): string {
  return name
    .replace(/[`"]/g, '')
    .replace(/\s*[(（].*$/s, '')
    .replace(/(?<=\w)(#|::)(?=\w)/g, '.')
    .replace(/\s+/g, ' ')
    .trim();
}

/** `Invoice.close` as `Invoice` and `close`. A plain name, also one in a package, is its own owner. */
export function partsOf(name: string): { owner: string; member?: string } {
  const [, owner, member] = /([\p{L}\p{N}_$]+)\.([\p{L}\p{N}_$]+)$/u.exec(name) ?? [];
  if (!owner || !member) return { owner: name };
  const isInPackage = /^[a-z]/.test(owner) && /^[A-Z][a-z]/.test(member);
  return isInPackage ? { owner: member } : { owner, member };
}

export function isSameName(one: string, other: string): boolean {
  return bareName(one).toLowerCase() === bareName(other).toLowerCase();
}

/** The same thing, or a thing and one of its members. */
export function isRelated(one: string, other: string): boolean {
  const [a, b] = [bareName(one).toLowerCase(), bareName(other).toLowerCase()];
  const holds = (whole: string, part: string): boolean => whole.startsWith(`${part}.`) || whole.endsWith(`.${part}`);
  return !!a && !!b && (a === b || holds(a, b) || holds(b, a));
}

/** `Order`, `orders.status` and `OrderState` hold one state. */
export function entityOf(name: string): string {
  return bareName(name)
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '')
    .replace(/(?<=.)(status|state|状态)$/, '')
    .replace(/s$/, '');
}
