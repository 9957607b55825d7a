const BLOCK = /^\s*---[ \t]*\n([\s\S]*?)\n?^---[ \t]*(?:\n|$)/my;

const unquoted = (text: string): string =>
  text
    .trim()
    .replace(/^["']+|["']+$/g, '')
    .trim();

/** Read by hand, because `globs: *.ts` is how most people write it, and that is not YAML. */
export class FrontMatter {
  readonly body: string;
  private readonly values = new Map<string, string[]>();

  constructor(text: string) {
    const block = new RegExp(BLOCK).exec(text);
    this.body = text.slice(block?.[0].length ?? 0);
    let current: string[] = [];
    for (const line of block?.[1]?.split('\n') ?? []) {
      const bare = line.replace(/(^|\s)#.*/, '');
      const [, key, value] = /^([\w-]+)\s*:(.*)/.exec(bare) ?? [];
      if (key) this.values.set(key.toLowerCase(), (current = []));
      current.push((value ?? bare.replace(/^\s*- /, '')).trim());
    }
  }

  private linesOf(key: string): string[] {
    return (this.values.get(key.toLowerCase()) ?? []).filter((line) => !/^([|>]-?)?$/.test(line));
  }

  text(key: string): string {
    return unquoted(this.linesOf(key).join(' '));
  }

  /** From a list or from one string, which is split at the commas outside braces. */
  list(key: string): string[] {
    const joined = this.linesOf(key)
      .join(',')
      .replace(/^\[(.*)\]$/s, '$1');
    return joined
      .split(/,(?![^{}]*\})/)
      .map(unquoted)
      .filter(Boolean);
  }
}
