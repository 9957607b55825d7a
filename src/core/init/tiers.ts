import { groupBy, unique } from '../collections';
import { stemOf } from '../knowledge/imports/sources';
import type { Folder } from './folders';
import { isEmptyWord, isRole, keyOf, wordsOf } from './vocabulary';

const MIN_REPEATED_SUBJECTS = 3;

/** Of these folders, those that are tiers, such as admin and portal: each is in layers, and their subjects repeat. */
export function tiersAmong(folders: Folder[]): Folder[] {
  const subjects = folders.map((folder) => ({ folder, keys: unique(subjectsInLayers(folder, false)) }));
  const holders = groupBy(
    subjects.flatMap(({ keys }) => keys),
    (key) => key,
  );
  const ownNames = folders.map(({ name }) => keyOf(name));
  // Services that each have a client for the others repeat only the names of those services.
  const isRepeated = (key: string): boolean =>
    holders.get(key)!.length > 1 && !ownNames.some((name) => key.startsWith(name));
  return subjects.flatMap(({ folder, keys }) =>
    keys.filter(isRepeated).length >= MIN_REPEATED_SUBJECTS ? folder : [],
  );
}

function subjectsInLayers({ files, folders }: Folder, isInLayer: boolean): string[] {
  const own = (isInLayer ? files : []).map((file) =>
    keyOf(
      wordsOf(stemOf(file))
        .filter((word) => !isEmptyWord(word))
        .join(' '),
    ),
  );
  return [...own.filter(Boolean), ...folders.flatMap((inner) => subjectsInLayers(inner, isRole(inner.name)))];
}
