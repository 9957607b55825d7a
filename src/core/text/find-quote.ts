const lettersOf = (text: string): string =>
  text
    .normalize()
    .toLowerCase()
    .replace(/[^\p{L}\p{N}\n]/gu, '');

/** The line on which a quote of prose begins. Only its letters and digits count, so wrapping and markup do not. */
export function lineOfQuote(text: string, quote: string): number | undefined {
  const lines = lettersOf(text).split('\n');
  const wanted = lettersOf(quote).replaceAll('\n', '');
  let at = wanted ? lines.join('').indexOf(wanted) : -1;
  return at === -1 ? undefined : lines.findIndex((line) => (at -= line.length) < 0) + 1;
}

export function holdsQuote(text: string, quote: string): boolean {
  return lineOfQuote(text, quote) !== undefined;
}
