import picomatch from 'picomatch';
import { cached, unique } from '../collections';
import { gitRecords } from '../git/git';
import { snapshotSource, type Source } from '../git/source';
import { readUnsearchable } from '../git/utf16-files';
import type { ComponentType } from '../knowledge/ecw-config';
import type { CodeOwner, Knowledge } from '../knowledge/knowledge';
import { ownership } from '../knowledge/mapping';
import { patternFor, searchPattern, type Hit } from '../knowledge/pattern';
import { splitLines } from '../text/lines';
import type { CheckedPlace } from './analysis';
import { findMentions, isCode, isComment, wordOf } from './mentions';
import { bareName, partsOf } from './names';

const MAX_FILES_READ = 20;
const TEST_FILE = /(^|\/)(tests?|__tests__|spec)\/|[._-](test|spec)\.\w+$|Tests?\.\w+$|(^|\/)test_/;
const KEYWORDS =
  'class|interface|enum|struct|record|trait|type|object|def|func|fn|function\\*?|const|let|var|val|TABLE|EXISTS';
/** A pattern such as `class {name}Impl` looks for the name inside a longer word. */
const GLUED = /(?<!\\)\w\{name\}|\{name\}([\w(.[]|\\w)/;

export interface Sought {
  name: string;
  /** A component's type. A risk's resource has none. */
  type?: string;
  /** Where it is expected, which decides between namesakes. */
  domains: string[];
  /** Something that is yet to be made is found only where it is declared, in those domains. */
  isNew?: boolean;
}

/** Finds many names with one pass over a snapshot. */
export class CodeSearch {
  /** A message for each pattern that was stopped. It is not tried again. */
  readonly stopped = new Map<ComponentType, string>();
  private readonly source: Source;
  private readonly ownerOf: (file: string) => CodeOwner | undefined;
  private readonly owners = new Map<string, CodeOwner | undefined>();
  private readonly reaches = new Map<string, (file: string) => boolean>();
  private mentions = new Map<string, Hit[]>();
  private filesByName?: Promise<Map<string, string[]>>;

  constructor(
    private readonly root: string,
    private readonly snapshot: string,
    private readonly knowledge: Pick<Knowledge, 'config' | 'mappings'>,
  ) {
    this.source = snapshotSource(root, snapshot);
    this.ownerOf = ownership(knowledge);
  }

  async findAll(given: Sought[]): Promise<(CheckedPlace | undefined)[]> {
    const sought = given.map((one) => ({ ...one, name: bareName(one.name) }));
    const termsOf = ({ name }: Sought): string[] => [name, partsOf(name).owner];
    const isGlued = (one: Sought): boolean => GLUED.test(this.typeOf(one)?.grepPattern ?? '');
    const parts = new Set(sought.filter(isGlued).flatMap(termsOf));
    const words = sought.flatMap(termsOf).filter((term) => !parts.has(term));
    const unsearchable = readUnsearchable(this.root, this.snapshot, isCode);
    const passes = await Promise.all([
      findMentions(this.root, this.snapshot, words, unsearchable),
      findMentions(this.root, this.snapshot, [...parts], unsearchable, 'parts of words'),
    ]);
    this.mentions = new Map(passes.flatMap((pass) => [...pass]));
    const places: (CheckedPlace | undefined)[] = [];
    for (const one of sought) places.push(one.name ? await this.find(one) : undefined);
    return places;
  }

  private async find(sought: Sought): Promise<CheckedPlace | undefined> {
    const { name, isNew } = sought;
    const declared = (await this.declarations(name, sought))[0] ?? (await this.member(sought));
    if (declared) return declared;
    // A type with a pattern says what counts as having it. Any other thing, such as a topic, has only its uses.
    const type = this.typeOf(sought);
    const takesUses = !isNew && (!type || this.stopped.has(type));
    const used = takesUses ? this.ranked(this.uses(name), sought)[0] : undefined;
    return (await this.file(sought)) ?? used ?? (takesUses ? this.usedTogether(sought) : undefined);
  }

  private async declarations(name: string, sought: Sought): Promise<Hit[]> {
    const type = this.typeOf(sought);
    const matched = type && !this.stopped.has(type) ? this.ranked(await this.matching(name, type), sought) : [];
    return matched.length ? matched : this.ranked(declaredIn(this.mentions.get(name) ?? [], name), sought);
  }

  private async matching(name: string, type: ComponentType): Promise<Hit[]> {
    const { grepPattern, searchPath } = type;
    const reaches = cached(this.reaches, searchPath, () =>
      searchPath === '.' ? () => true : picomatch([searchPath, `${searchPath}/**`], { dot: true }),
    );
    const hits = (this.mentions.get(name) ?? []).filter(({ file }) => reaches(file));
    // Without {name}, such as `@Service`, it tells a kind of file.
    const isOfLine = grepPattern.includes('{name}');
    const texts = isOfLine
      ? hits.map(({ text }, i) => [String(i), text] as const)
      : await this.source.read(unique(hits.map(({ file }) => file)).slice(0, MAX_FILES_READ));
    // Or `class Order` would be found in `class OrderLine`.
    const end = grepPattern.endsWith('{name}') && /\w$/.test(name) ? '\\b' : '';
    const search = searchPattern(patternFor(grepPattern, name) + end, texts);
    if (search.kind !== 'done') return (this.stopped.set(type, search.message), []);
    if (isOfLine) return search.hits.map(({ file }) => hits[Number(file)]!);
    const files = new Set(search.hits.map(({ file }) => file));
    return declaredIn(hits, name).filter(({ file }) => files.has(file));
  }

  /** `Invoice.close` is looked for in the files that declare `Invoice`. */
  private async member(sought: Sought): Promise<CheckedPlace | undefined> {
    const { owner, member } = partsOf(sought.name);
    if (owner === sought.name) return undefined;
    const owners = await this.declarations(owner, sought);
    if (!member) return owners[0];
    const texts = await this.source.read(unique(owners.map(({ file }) => file)).slice(0, MAX_FILES_READ));
    const word = wordOf(member);
    const hits = [...texts].flatMap(([file, content]) =>
      splitLines(content).flatMap((text, i) =>
        word.test(text) && !isComment(text) ? { file, line: i + 1, text } : [],
      ),
    );
    return declaredIn(hits, member)[0] ?? (sought.isNew ? undefined : hits[0]);
  }

  /** `orders.status` in `UPDATE orders SET status`. */
  private usedTogether(sought: Sought): CheckedPlace | undefined {
    const { owner, member } = partsOf(sought.name);
    const word = member && wordOf(member);
    const hits = word ? this.uses(owner).filter(({ text }) => word.test(text)) : [];
    return this.ranked(hits, sought)[0];
  }

  /** A file by its path or its name, with or without the extension. */
  private async file(sought: Sought): Promise<CheckedPlace | undefined> {
    const path = sought.name.replace(/^\.\//, '');
    const named = (await (this.filesByName ??= this.listFiles())).get(stemOf(path)) ?? [];
    const files = named.filter(
      (file) => isCode(file) && [file, file.replace(/\.\w+$/, '')].some((own) => `/${own}`.endsWith(`/${path}`)),
    );
    return this.ranked(
      files.map((file) => ({ file })),
      sought,
    )[0];
  }

  private async listFiles(): Promise<Map<string, string[]>> {
    const files = new Map<string, string[]>();
    for (const file of await gitRecords(this.root, ['ls-tree', '-r', '-z', '--name-only', this.snapshot]))
      cached(files, stemOf(file), () => []).push(file);
    return files;
  }

  private uses(name: string): Hit[] {
    const word = wordOf(name);
    return (this.mentions.get(name) ?? []).filter(({ text }) => word.test(text));
  }

  private typeOf({ type = '' }: Sought): ComponentType | undefined {
    return this.knowledge.config.componentTypes.find(({ name }) => name.toLowerCase() === type.trim().toLowerCase());
  }

  /** The expected domains first, then shared code, then the other domains, then tests. */
  private ranked<T extends CheckedPlace>(places: T[], { domains, isNew }: Sought): T[] {
    const rankOf = ({ file }: T): number => {
      const owner = cached(this.owners, file, () => this.ownerOf(file));
      if (TEST_FILE.test(file)) return 3;
      return owner?.kind !== 'domain' ? 1 : domains.includes(owner.id) ? 0 : 2;
    };
    const ranks = places.map(rankOf);
    return (isNew ? [0, 1] : [0, 1, 2, 3]).flatMap((rank) => places.filter((_, i) => ranks[i] === rank));
  }
}

function stemOf(file: string): string {
  return file.slice(file.lastIndexOf('/') + 1).split('.')[0]!;
}

/** A declaration in the common languages: after a keyword, or a method with a return type or a body. */
function declaredIn(hits: Hit[], name: string): Hit[] {
  const forms = [
    `\\b(${KEYWORDS})\\s+(\\([^()]*\\)\\s*)?["\`]?{name}(?![\\w$])`,
    `^\\s*(?!(return|await|new|throw|else|yield|go|defer|if|raise|assert)\\b)(\\w[\\w<>[\\],.?]*\\s+)+{name}\\s*\\(`,
    `^\\s*{name}\\s*\\([^()]*\\)[^;()]*\\{$`,
  ];
  const declaration = new RegExp(patternFor(forms.join('|'), name));
  return hits.filter(({ text }) => declaration.test(text));
}
