import { oneLine, plain } from './plain';

/** Text in which `code spans` are the only markup: no link, image, tag, mention or heading can come from it. */
export function prose(text: string): string {
  return plain(text)
    .trim()
    .split(/(```[\s\S]*?```|`[^`\n]+`)/)
    .map((part, i) => {
      if (i % 2 === 0) return escape(part);
      return part.startsWith('```')
        ? `\n\n${codeBlock(part.replace(/^```(\w*\n)?|\n?```$/g, ''))}\n\n`
        : code(part.slice(1, -1));
    })
    .join('');
}

/** The same for a heading, a list item or a table cell. */
export function inline(text: string): string {
  return prose(oneLine(text.replace(/`{3,}/g, '`'))).replace(/(?<!\\)\|/g, '\\|');
}

function escape(text: string): string {
  return (
    text
      .replace(/[\\`*_[\]<>#|~&$]/g, '\\$&')
      // GitLab runs a line that begins with a slash as a command.
      .replace(/^([ \t]*)\/(?=\w)/gm, '$1\u200b/')
      // A line of dashes or equals signs makes a heading of the line above.
      .replace(/^([ \t]*)([=-][ \t=-]*)$/gm, '$1\\$2')
      // GitHub links bare addresses and mentions even when they are escaped; a zero-width space stops it.
      .replace(/(:|@|\bwww)(?=\/\/|\w|\.\w)/g, (mark, _, at: number, all: string) =>
        mark === ':' && all[at + 1] !== '/' ? mark : `${mark}\u200b`,
      )
      .replace(/(?<=\S)@/g, '\u200b@')
  );
}

function fenceFor(text: string, shortest: number): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  return '`'.repeat(Math.max(shortest, longest + 1));
}

export function code(text: string): string {
  const line = oneLine(text);
  // Two bare backticks would pair with those of the next span, and free what that holds.
  if (!line) return '';
  const fence = fenceFor(line, 1);
  return fence.length > 1 ? `${fence} ${line} ${fence}` : `${fence}${line}${fence}`;
}

export function codeBlock(text: string, language = ''): string {
  // GitLab tells a code block by a simpler rule than Markdown's, so a line that is one of its commands is spoilt here too.
  const lines = plain(text).replace(/^\/(?=[a-z_]+(\s|$))/gim, '\u200b/');
  const fence = fenceFor(lines, 3);
  return `${fence}${language.replace(/\W/g, '')}\n${lines}\n${fence}`;
}

export function table(header: string[], rows: (string | number)[][]): string {
  return [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

export function list(items: string[]): string {
  return items.map((item) => `- ${item}`).join('\n');
}

export function paragraphs(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join('\n\n');
}
