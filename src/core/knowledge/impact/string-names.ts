/** Quoted names that stand side by side, as the arguments of `get_class("order.utils", "OrderCreator")` do. */
export interface StringNames {
  /** Each literal, split at its dots, slashes and colons. */
  literals: string[][];
  offset: number;
}

const LITERAL = /(['"])([\w./:\\]{2,200})\1/g;
const BETWEEN_ARGUMENTS = /^[\s,[(]*$/;

export function stringNamesIn(code: string): StringNames[] {
  const groups: StringNames[] = [];
  let end = -1;
  for (const { 0: whole, 2: name, index } of code.matchAll(LITERAL)) {
    const parts = name!.split(/[./:\\]+/).filter(Boolean);
    if (end !== -1 && BETWEEN_ARGUMENTS.test(code.slice(end, index))) groups.at(-1)!.literals.push(parts);
    else groups.push({ literals: [parts], offset: index });
    end = index + whole.length;
  }
  return groups;
}

/** Whether they name the file: by the end of its path, or by a type of its own beside one of its folders. */
export function namesFile({ literals }: StringNames, file: string, types: string[]): boolean {
  const path = file.replace(/(\/(__init__|index))?\.\w+$/, '').split('/');
  const endsPath = (parts: string[]): boolean =>
    parts.length >= 2 && `/${path.join('/')}`.endsWith(`/${parts.join('/')}`);
  if (literals.some((parts) => endsPath(parts) || endsPath(parts.slice(0, -1)))) return true;
  // Django names a model by its app alone: `get_model("order", "Line")`, or `"order.Line"`.
  return literals.some((parts, i) => {
    const app = parts.length > 1 ? parts.slice(0, -1) : literals[i - 1];
    return types.includes(parts.at(-1) ?? '') && app?.length === 1 && path.slice(-3).includes(app[0]!);
  });
}
