// jsonc-parser's own edits reformat the lines around a change. These leave every other byte as it is.
import { createScanner, parseTree, type Node } from 'jsonc-parser';

export type JsonPath = (string | number)[];

/** Adds an item to the list at a path, or a property to the object there. */
export function append(text: string, path: JsonPath, value: unknown, key?: string): string {
  const holder = nodeAt(text, path);
  const last = holder.children?.at(-1);
  const unit = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const lineBreak = (depth: number): string => (text.includes('\r\n') ? '\r\n' : '\n') + unit.repeat(depth);
  const item = `\n${key === undefined ? '' : `${JSON.stringify(key)}: `}${JSON.stringify(value, undefined, unit)}`;
  const added = item.replaceAll('\n', lineBreak(path.length + 1));
  const closer = endOf(holder) - 1;
  const at = text.slice(0, closer).trimEnd().length;
  if (!last) {
    const space = text.slice(at, closer);
    return text.slice(0, at) + added + (space.includes('\n') ? '' : lineBreak(path.length)) + text.slice(at);
  }
  if (commaAfter(text, last) !== undefined) return `${text.slice(0, at)}${added},${text.slice(at)}`;
  return `${text.slice(0, endOf(last))},${text.slice(endOf(last), at)}${added}${text.slice(at)}`;
}

/** Takes out what `append` would have added. */
export function remove(text: string, path: JsonPath): string {
  const value = nodeAt(text, path);
  const node = value.parent?.type === 'property' ? value.parent : value;
  const holder = node.parent!;
  const previous = holder.children![holder.children!.indexOf(node) - 1];
  const comma = commaAfter(text, node) ?? (previous && commaAfter(text, previous));
  const head = text.slice(0, node.offset).trimEnd();
  const tail = text.slice(endOf(node));
  // Without its line break, a comment would swallow what follows.
  const endsInComment = head.slice(previous ? endOf(previous) : holder.offset).includes('//');
  const kept = endsInComment && !/^,?[ \t]*\r?\n/.test(tail) ? text.slice(0, node.offset) : head;
  if (comma === undefined)
    return kept + (kept.length === holder.offset + 1 && /^\s*[}\]]/.test(tail) ? tail.trimStart() : tail);
  const at = comma < node.offset ? comma : kept.length + comma - endOf(node);
  return (kept + tail).slice(0, at) + (kept + tail).slice(at + 1);
}

function nodeAt(text: string, path: JsonPath): Node {
  // Of two equal keys, the last counts.
  const child = ({ children = [] }: Node, step: string | number): Node =>
    typeof step === 'number'
      ? children[step]!
      : children.filter((property) => property.children![0]!.value === step).at(-1)!.children![1]!;
  return path.reduce(child, parseTree(text, [], { allowTrailingComma: true })!);
}

function endOf({ offset, length }: Node): number {
  return offset + length;
}

function commaAfter(text: string, node: Node): number | undefined {
  const scanner = createScanner(text, true);
  scanner.setPosition(endOf(node));
  scanner.scan();
  return text[scanner.getTokenOffset()] === ',' ? scanner.getTokenOffset() : undefined;
}
