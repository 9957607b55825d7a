import { cached } from '../collections';

/** The same words as those of `git grep --word-regexp`. */
export function wordsIn(text: string): string[] {
  return text.match(/\w+/g) ?? [];
}

/** Which files hold which words. */
export class WordIndex {
  private readonly holders = new Map<string, Set<string>>();

  add(file: string, text: string): void {
    for (const word of new Set(wordsIn(text))) cached(this.holders, word, () => new Set()).add(file);
  }

  /** The files that hold every one of these words. */
  search(words: string[]): string[] {
    const [rarest = [], ...rest] = words
      .map((word) => this.holders.get(word) ?? new Set<string>())
      .sort((a, b) => a.size - b.size);
    return [...rarest].filter((file) => rest.every((files) => files.has(file)));
  }
}
