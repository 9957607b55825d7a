export type Fragment =
  { kind: 'text' | 'code'; text: string } | { kind: 'place'; text: string; file: string; line: number };

const CODE_SPAN = /`([^`\n]+)`/;
const PLACE = /(?<![\p{L}\p{N}_./:@-])([\p{L}\p{N}_.@-][\p{L}\p{N}_./@-]*\.\p{L}\w*:\d+(?:-\d+)?)/u;

/** An agent's words, in which only `code` and file:line mean anything. */
export function fragmentsOf(prose: string): Fragment[] {
  return prose.split(CODE_SPAN).flatMap((part, outer) =>
    part.split(PLACE).flatMap((text, inner): Fragment[] => {
      if (inner % 2 === 0) return text ? [{ kind: outer % 2 ? 'code' : 'text', text }] : [];
      const [file, lines] = text.split(':') as [string, string];
      return [{ kind: 'place', text, file, line: Number.parseInt(lines) }];
    }),
  );
}
