import { realpath, stat } from 'node:fs/promises';
import path from 'node:path';
import picomatch from 'picomatch';
import { glob } from 'tinyglobby';
import { readDenyRules, type DenyRules } from '../access/deny-rules';
import { cached, unique } from '../collections';
import { FileError } from '../errors';
import { editBetween } from '../git/objects';
import { isSecret, MAX_SOURCE_BYTES, SKIP_REASONS, skipReasonByContent } from '../git/skip-rules';
import { snapshotWorkingTree } from '../git/snapshot';
import { snapshotSource, type Source } from '../git/source';
import { listFolder, readText } from '../store/files';
import { relativeTo, resolveInside } from '../store/paths';

const MATCHING = { dot: true, nocase: true };

/** The files that rules are read from: those on disk, where an ignored CLAUDE.md counts too, or as a base had them. */
export class RuleSource {
  private constructor(
    private readonly root: string,
    private readonly realRoot: string,
    private readonly denied: DenyRules,
    /** The files that differ in the base, and how to read them there. */
    private readonly base?: { changed: string[]; source: Source },
  ) {}

  static async open(root: string, baseTree?: string): Promise<RuleSource> {
    const base = baseTree && {
      changed: (await editBetween(root, baseTree, (await snapshotWorkingTree(root)).tree)).files,
      source: snapshotSource(root, baseTree),
    };
    return new RuleSource(root, await realpath(root), await readDenyRules(root), base || undefined);
  }

  /** For each pattern, the paths in this folder that match it. */
  async find(folder: string, patterns: string[]): Promise<string[][]> {
    const cwd = path.join(this.root, folder);
    const prefix = folder && `${folder}/`;
    const names = await listFolder(cwd).catch(() => []);
    const inBase =
      this.base?.changed.flatMap((file) => (file.startsWith(prefix) ? file.slice(prefix.length) : [])) ?? [];
    return Promise.all(
      patterns.map(async (pattern) => {
        const [first, ...rest] = pattern.split('/');
        const starts = names.filter(matcherOf(first!));
        const below = (start: string): Promise<string[]> =>
          glob(rest.join('/'), {
            cwd: path.join(cwd, start),
            dot: true,
            caseSensitiveMatch: false,
            deep: 6,
            expandDirectories: false,
          }).then((found) => found.map((file) => `${start}/${file}`));
        const onDisk = rest.length ? (await Promise.all(starts.map(below))).flat() : starts;
        return unique([...onDisk, ...inBase.filter(matcherOf(pattern))])
          .sort()
          .map((file) => prefix + file);
      }),
    );
  }

  /** With LF line ends. Undefined when the repository has no such file. Throws for one that must not be sent. */
  async read(file: string): Promise<string | undefined> {
    const real = await resolveInside(this.root, file);
    // A link can give any file of the repository the name of a rule file.
    const target = (real && relativeTo(this.realRoot, real)) || file;
    if (isSecret(target)) throw new FileError(file, `leads to a file that ${SKIP_REASONS.secret}`);
    const denial = this.denied.reasonFor(file) ?? this.denied.reasonFor(target);
    if (denial) throw new FileError(file, `is ${denial}`);
    const edited = [file, target].find((name) => this.base?.changed.includes(name));
    const text = edited
      ? (await this.base!.source.read([edited])).get(edited)
      : real && (await stat(real)).isFile()
        ? await readText(real, MAX_SOURCE_BYTES)
        : undefined;
    if (text && skipReasonByContent(text) === SKIP_REASONS.secret) throw new FileError(file, 'holds a private key');
    return text?.replace(/\r\n?/g, '\n');
  }
}

const matchers = new Map<string, (name: string) => boolean>();

function matcherOf(pattern: string): (name: string) => boolean {
  return cached(matchers, pattern, () => {
    const matches = picomatch(pattern, MATCHING);
    return (name) => matches(name);
  });
}
