import picomatch from 'picomatch';

/** Each path is a file, a folder or a glob. A glob with no slash matches in every folder. */
export function pathFilter(paths: string[]): (file: string) => boolean {
  if (!paths.length) return () => true;
  const literals = paths.map((entry) => entry.replace(/^\.?(\/|$)|\/$/g, ''));
  const globs = literals.flatMap((entry, i) => {
    const glob = entry.includes('*') && !/\/./.test(paths[i]!) ? `**/${entry}` : entry;
    return entry ? [glob, `${glob}/**`] : [];
  });
  const matches = picomatch(globs, { dot: true });
  return (file) =>
    literals.some((entry) => entry === '' || file === entry || file.startsWith(`${entry}/`)) || matches(file);
}
