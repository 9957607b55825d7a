import { existsSync, readdirSync } from 'node:fs';

/** Paths from the repository root. Empty for a folder that is not there. */
export function filesUnder(repository, folder) {
  if (!existsSync(repository.path(folder))) return [];
  return readdirSync(repository.path(folder), { withFileTypes: true }).flatMap((entry) => {
    // The lock is a folder that comes and goes.
    if (entry.name === 'lock') return [];
    return entry.isDirectory() ? filesUnder(repository, `${folder}/${entry.name}`) : `${folder}/${entry.name}`;
  });
}

export function unparsable(repository) {
  return filesUnder(repository, '.workflow').filter((file) => {
    try {
      if (file.endsWith('.json')) repository.json(file);
      if (file.endsWith('.jsonl'))
        repository
          .read(file)
          .split('\n')
          .filter(Boolean)
          .forEach((line) => JSON.parse(line));
      return false;
    } catch {
      return true;
    }
  });
}

/** The steps that the journal or a run's record holds as finished. */
export function finishedSteps(repository) {
  return filesUnder(repository, '.workflow/plumbline').flatMap((file) => {
    if (/journal\/\w+\.json$/.test(file)) return repository.json(file).data.step;
    if (!file.endsWith('/run.json')) return [];
    return repository.json(file).data.steps.flatMap(({ name, state }) => (state === 'done' ? name : []));
  });
}
