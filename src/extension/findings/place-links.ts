import { fragmentsOf } from '../../core/text/prose-fragments';

const BLOCK_OR_LINE = /^(`{3,}).*\n[\s\S]*?^\1$|^.+$/gm;
/** Escapes and code spans are read as Markdown reads them. A link put inside a span would end it, and free its text. */
const ESCAPE_SPAN_OR_PLACE =
  /\\[^_]|(`+)(?!`).*?(?<!`)\1(?!`)|(?<![\w\\./:@-])(?:\\_|[\p{L}\p{N}./-])+\.\p{L}\w*:\d+(?:-\d+)?/gu;

/** Makes each `file:line` of escaped Markdown a link, outside its code blocks. */
export function linkPlaces(markdown: string, linkTo: (file: string, line: number) => string): string {
  const linked = (line: string): string =>
    line.replace(ESCAPE_SPAN_OR_PLACE, (match, _fence, at: number) => {
      const [fragment, ...rest] = fragmentsOf(match.replaceAll('\\_', '_'));
      if (fragment?.kind !== 'place' || rest.length) return match;
      // After an exclamation mark, a link would be an image.
      return (line[at - 1] === '!' ? '\u200b' : '') + linkTo(fragment.file, fragment.line);
    });
  return markdown.replace(BLOCK_OR_LINE, (part, fence?: string) => (fence ? part : linked(part)));
}
