import { realpathSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { unique } from '../../collections';
import { relativeTo } from '../../store/paths';

const MAX_PATH_CHARACTERS = 1000;

export interface ClaimedPath {
  /** What it may mean inside the repository, the likeliest first. */
  candidates: string[];
  /** Absolute, or climbing, and not into this repository. Its tail may still name a file here. */
  foreign: boolean;
  cleaned: string;
  line?: number;
}

/** A path as an agent or another tool wrote it. `base` is the monorepo package that it may be relative to. */
export function readClaimedPath(root: string, claimed: string, base = ''): ClaimedPath {
  const [, name = '', line] =
    /^(.*?)(?:(?::|#L)(\d+)(?:[-:]L?\d+)*)?$/s.exec(
      claimed
        .slice(0, MAX_PATH_CHARACTERS)
        .trim()
        .replace(/^[`'"]|[`'"]$/g, ''),
    ) ?? [];
  const cleaned = path.posix.normalize(withoutScheme(name).replaceAll('\\', '/'));
  const isAbsolute = /^(\/|[a-z]:\/)/i.test(cleaned);
  const inside = isAbsolute ? absoluteToRelative(root, cleaned) : relativeTo(root, cleaned);
  const forms = inside
    ? [...(base && !isAbsolute ? [`${base}/${inside}`] : []), inside, inside.replace(/^[ab]\//, '')]
    : [];
  return { candidates: unique(forms), foreign: inside === undefined, cleaned, line: line ? Number(line) : undefined };
}

function withoutScheme(name: string): string {
  try {
    return name.startsWith('file:') ? fileURLToPath(name) : name;
  } catch {
    return name;
  }
}

function absoluteToRelative(root: string, file: string): string | undefined {
  return path.isAbsolute(file) ? (relativeTo(root, file) ?? relativeTo(realpathSync(root), file)) : undefined;
}

/** The files whose path ends like the claimed one, or the other way round; of those, the closest. */
export function namesakes(files: string[], cleaned: string): string[] {
  const wanted = `/${cleaned.normalize().toLowerCase()}`;
  const alike = files.filter((file) => {
    const own = `/${file.normalize().toLowerCase()}`;
    return own.endsWith(wanted) || wanted.endsWith(own);
  });
  const overlap = (file: string): number => Math.min(file.length, cleaned.length);
  const best = alike.reduce((most, file) => Math.max(most, overlap(file)), 0);
  return alike.filter((file) => overlap(file) === best);
}
