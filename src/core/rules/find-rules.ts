import path from 'node:path';
import picomatch from 'picomatch';
import { parse } from 'yaml';
import { unique } from '../collections';
import { messageOf, problemOf, type Problem } from '../errors';
import { ancestorsOf } from '../git/objects';
import { field, listField, textField } from '../store/json';
import { oneLine } from '../text/plain';
import { CODERABBIT, RULE_FORMATS, type Applies, type RuleFormat } from './formats';
import { FrontMatter } from './front-matter';
import type { RuleSource } from './rule-source';

const MAX_IMPORT_HOPS = 4;
const MAX_RULES = 500;
const CODE = /^ *(```|~~~)[\s\S]*?^ *\1|`[^`\n]*`/gm;

export interface Rule {
  file: string;
  text: string;
  /** Where it holds, in words. Empty for everywhere. */
  scope: string;
  /** 0 for what is written for reviewers, 1 for a rule about these paths, and 2 for a general one. */
  rank: number;
  /** Only its description is given. */
  isDescribed?: boolean;
}

export interface FoundRules {
  rules: Rule[];
  /** Every rule file that was come across, whether or not it applies. */
  files: string[];
  unreadable: Problem[];
}

/** The rules that bear on these files, from the root down, each followed by what it imports. */
export async function findRules(source: RuleSource, files: string[]): Promise<FoundRules> {
  const found: FoundRules = { rules: [], files: [], unreadable: [] };
  const read = (file: string): Promise<string | undefined> =>
    source.read(file).catch((error: unknown) => void found.unreadable.push(problemOf(file, error)));

  async function add(rule: Rule, format: RuleFormat, hops = 0): Promise<void> {
    found.rules.push(rule);
    if (!format.imports || rule.isDescribed || hops === MAX_IMPORT_HOPS) return;
    for (const [, named] of rule.text.replace(CODE, '').matchAll(format.imports)) {
      for (const file of placesOf(named!, rule.file)) {
        const isNew =
          found.rules.length < MAX_RULES &&
          !found.rules.some((other) => other.file === file && [rule.scope, ''].includes(other.scope));
        const text = isNew ? await read(file) : undefined;
        if (text === undefined) continue;
        found.files.push(file);
        await add({ ...rule, file, text: withoutComments(text) }, format, hops + 1);
        break;
      }
    }
  }

  for (const folder of ['', ...unique(files.flatMap(ancestorsOf)).sort()]) {
    const formats = RULE_FORMATS.filter(({ isNested }) => isNested || !folder);
    const matches = await source.find(
      folder,
      formats.map(({ glob }) => glob),
    );
    const isOverridden = (file: string): boolean =>
      /(^|\/)AGENTS\.md$/i.test(file) && matches.flat().some((other) => /AGENTS\.override\.md$/i.test(other));
    for (const [i, format] of formats.entries()) {
      for (const file of matches[i]!) {
        found.files.push(file);
        const text = isOverridden(file) || found.rules.length >= MAX_RULES ? undefined : await read(file);
        try {
          for (const rule of text ? rulesIn(file, text, format, folder, files) : []) await add(rule, format);
        } catch (error) {
          found.unreadable.push({ file, message: `cannot be read (${oneLine(messageOf(error), 100)})` });
        }
      }
    }
  }
  return found;
}

function rulesIn(file: string, text: string, format: RuleFormat, folder: string, files: string[]): Rule[] {
  const matter = format.when && new FrontMatter(text);
  const parts: { applies: Applies; body: string }[] =
    format.glob === CODERABBIT
      ? listField(field(parse(text, { uniqueKeys: false }), 'reviews'), 'path_instructions').map((entry) => ({
          applies: [textField(entry, 'path') ?? '**'],
          body: textField(entry, 'instructions') ?? '',
        }))
      : [{ applies: matter ? format.when!(matter) : 'always', body: matter?.body ?? text }];
  const prefix = folder && `${folder}/`;
  const inFolder = files.flatMap((each) => (each.startsWith(prefix) ? each.slice(prefix.length) : []));
  return parts.flatMap(({ applies, body }): Rule[] => {
    const globs = Array.isArray(applies)
      ? applies.map((glob) => glob.replace(/^\.?\//, '').replace(/\/$/, '/**'))
      : undefined;
    if (applies === 'never' || (globs && !matchesAny(inFolder, globs))) return [];
    const scope = globs?.map((glob) => prefix + glob).join(', ') ?? prefix;
    const rank = format.isForReview ? 0 : scope ? 1 : 2;
    return applies === 'described'
      ? [{ file, text: matter!.text('description'), scope, rank, isDescribed: true }]
      : [{ file, text: withoutComments(body), scope, rank }];
  });
}

function matchesAny(files: string[], globs: string[]): boolean {
  const [excluding, including] = [true, false].map((isNegated) =>
    picomatch(
      globs
        .filter((glob) => glob.startsWith('!') === isNegated)
        .map((glob) => glob.replace(/^!/, ''))
        .filter(Boolean),
      { dot: true },
    ),
  );
  return files.some((file) => including!(file) && !excluding!(file));
}

/** Beside the importing file, as Claude Code has it, or else from the root, as Cursor and Kiro do. */
function placesOf(named: string, importer: string): string[] {
  const file = named.replaceAll('\\ ', ' ').replace(/#.*|[.,;:)]+$/, '');
  if (!file || /^[/~]/.test(file)) return [];
  const places = [path.posix.join(path.posix.dirname(importer), file), path.posix.normalize(file)];
  return unique(places).filter((place) => !place.startsWith('..') && !/^\.git\//i.test(place));
}

/** Comments are notes between maintainers. Those inside code stay. */
function withoutComments(text: string): string {
  return text
    .replace(new RegExp(`${CODE.source}|<!--[\\s\\S]*?-->`, 'gm'), (match) => (match.startsWith('<!--') ? '' : match))
    .trim();
}
