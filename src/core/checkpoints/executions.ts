import { stat } from 'node:fs/promises';
import * as z from 'zod';
import { listFolder } from '../store/files';
import { statePath } from '../store/paths';
import { readState } from '../store/state';

const FOLDER = 'executions';
export const MAX_EXECUTIONS = 20;

const storedSchema = z.looseObject({ plan: z.string() });

/** The records of the plans that were last worked on, as they are stored. Damaged ones are left out. */
export async function latestExecutions(root: string): Promise<z.infer<typeof storedSchema>[]> {
  const names = (await listFolder(statePath(root, FOLDER))).filter((name) => name.endsWith('.json'));
  const dated = await Promise.all(
    names.map(async (name) => ({
      name,
      at: (await stat(statePath(root, FOLDER, name)).catch(() => undefined))?.mtimeMs ?? 0,
    })),
  );
  const latest = dated.sort((a, b) => b.at - a.at).slice(0, MAX_EXECUTIONS);
  const records = await Promise.all(
    latest.map(({ name }) => readState(root, `${FOLDER}/${name}`, storedSchema).catch(() => undefined)),
  );
  return records.flatMap((record) => record ?? []);
}
