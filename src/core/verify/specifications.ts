import { groupBy } from '../collections';

/** A feature or change that a specification tool keeps in the repository. */
export interface Specification {
  tool: 'spec-kit' | 'OpenSpec' | 'Kiro';
  folder: string;
  /** The files that hold its requirements. */
  files: string[];
}

/** Each captures the folder. An archived OpenSpec change lies one folder deeper, and so does not match. */
const LAYOUTS: [Specification['tool'], RegExp][] = [
  ['OpenSpec', /^((?:.*\/)?openspec\/changes\/[^/]+)\/specs\/.+\/spec\.md$/],
  ['Kiro', /^((?:.*\/)?\.kiro\/specs\/[^/]+)\/requirements\.md$/],
  ['spec-kit', /^((?!.*openspec\/)(?:.*\/)?specs\/\d[^/]*)\/spec\.md$/],
];

/** Those that the change touches or the branch is named after come first, and then the highest numbers. */
export function findSpecifications(files: string[], changed: string[], branch: string | null): Specification[] {
  const found = LAYOUTS.flatMap(([tool, layout]) =>
    [...groupBy(files, (file) => layout.exec(file)?.[1])].flatMap(([folder, own]) =>
      folder ? { tool, folder, files: own } : [],
    ),
  );
  const relevance = ({ folder }: Specification): number =>
    2 * Number(folder.split('/').at(-1) === branch?.split('/').at(-1)) +
    Number(changed.some((file) => file.startsWith(`${folder}/`)));
  return found.sort((a, b) => relevance(b) - relevance(a) || b.folder.localeCompare(a.folder, 'en', { numeric: true }));
}

/** Within the folder of a feature or change, the files that hold its requirements. */
export const SPECIFICATION_FILES = ['spec.md', 'requirements.md', 'specs/**/spec.md'];
