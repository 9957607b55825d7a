import { glob } from 'tinyglobby';

const NATURAL = new Intl.Collator('en', { numeric: true });

/** Files below the given `.workflow` folders, leaving out Plumbline's own state. */
export async function findWorkflowFiles(root: string, folders: string[], patterns: string[]): Promise<string[]> {
  const found = await Promise.all(
    folders.map(async (folder) => {
      const options = {
        cwd: `${root}/${folder}`,
        dot: true,
        deep: 6,
        followSymbolicLinks: false,
        caseSensitiveMatch: false,
      };
      const files = await glob(patterns, { ...options, ignore: ['plumbline/**'] });
      return files.map((file) => `${folder}/${file}`);
    }),
  );
  // Without its extension, IMPL-1 comes before IMPL-1.1.
  const stem = (file: string): string => file.replace(/\.\w+$/, '');
  return found.flat().sort((a, b) => NATURAL.compare(stem(a), stem(b)));
}
