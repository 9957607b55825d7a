import { unique } from '../collections';
import { readUnsearchable } from '../git/utf16-files';
import type { Knowledge } from '../knowledge/knowledge';
import { domainsOfFiles } from '../knowledge/mapping';
import { mentions } from '../knowledge/names';
import { capitalize } from '../text/format';
import type { Analysis } from './analysis';
import { findMentions, isCode } from './mentions';

/** How a requirement speaks of a shared layer, and what its folders are called. */
const LAYERS: [spoken: RegExp, folders: string[]][] = [
  [/\bcommons?\b|公共|通用/i, ['common', 'commons']],
  [/\binfra(structure)?\b|基础设施/i, ['infra', 'infrastructure']],
  [/\butil(s|ity|ities)?\b|工具类/i, ['util', 'utils']],
  [/\bshared?\b|共享/i, ['shared', 'share']],
];
const CLASS = /\b[A-Za-z]\w*(Manager|Utils?)\b|\b(Core|Common|Shared)\w*Service\b|\b[A-Z]\w*CoreService\b/g;
const CLASS_IN_WORDS = /\b(?:(?!(?:the|an?)\b)[a-z]+ )?(?:manager|core service)\b/gi;
const IMPORT = /\b(import|from|require|use|using|include)\b|^\s*(\w+ )?"[^"]+"$/;

/** The shared code that a requirement names, with the domains that use it by the table or by their code. */
export async function sharedCodeOf(
  root: string,
  snapshot: string,
  knowledge: Knowledge,
  requirement: string,
): Promise<NonNullable<Analysis['sharedCode']>> {
  const { sharedResources = [] } = knowledge;
  const spelt = (requirement.match(CLASS_IN_WORDS) ?? []).map((words) => words.split(' ').map(capitalize).join(''));
  const classes = unique([
    ...sharedResources.flatMap(({ name }) =>
      mentions(requirement, name) || spelt.some((end) => name.endsWith(end)) ? name : [],
    ),
    ...(requirement.match(CLASS) ?? []),
    ...spelt.filter((end) => !sharedResources.some(({ name }) => name.endsWith(end))),
  ]);
  const layers = LAYERS.flatMap(([spoken, folders]) => (spoken.test(requirement) ? [folders] : []));
  const unsearchable = readUnsearchable(root, snapshot, isCode);
  const found = await findMentions(root, snapshot, [...classes, ...layers.flat()], unsearchable);
  const usersOf = (terms: string[], line = /./): string[] => {
    const files = terms
      .flatMap((term) => found.get(term) ?? [])
      .flatMap(({ file, text }) => (line.test(text) ? file : []));
    return [...domainsOfFiles(knowledge, unique(files)).keys()];
  };
  const named = [
    ...classes.map((name) => ({
      name,
      consumers: unique([...(sharedResources.find((row) => row.name === name)?.consumers ?? []), ...usersOf([name])]),
    })),
    ...layers.map((folders) => ({
      name: folders.find((folder) => found.get(folder)?.length) ?? folders[0]!,
      consumers: usersOf(folders, IMPORT),
    })),
  ];
  if (named.some(({ consumers }) => consumers.length)) return named.filter(({ consumers }) => consumers.length);
  // "The shared code", where no folder has that name, can only mean what the table lists.
  return layers.length && !classes.length && sharedResources.length
    ? sharedResources.map(({ name, consumers }) => ({ name, consumers }))
    : named;
}
