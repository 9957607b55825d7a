import type { ModeName } from '../runs/workflows';
import { readOrEmpty, writeObject } from '../store/small-files';
import { EXPIRY_MS, MODES_FOLDER, type ModeState } from './state-file';

const FILE = `${MODES_FOLDER}/stopped.json`;

/** So that an earlier checkpoint does not bring back a mode that was ended on purpose. */
export function recordStops(root: string, ended: ModeState[]): void {
  const now = Date.now();
  const recent = Object.entries(readOrEmpty(root, FILE)).filter(([, at]) => now - Number(at) < EXPIRY_MS);
  const added = ended.flatMap(({ conversation, mode }) =>
    conversation ? [[`${conversation}/${mode}`, now] as const] : [],
  );
  writeObject(root, FILE, Object.fromEntries([...recent, ...added]));
}

/** Whether a mode that was active at some time has neither expired nor been stopped since. */
export function mayReturn(root: string, mode: ModeName, conversation: string, activeAt: number): boolean {
  return (
    Date.now() - activeAt < EXPIRY_MS && Number(readOrEmpty(root, FILE)[`${conversation}/${mode}`] ?? 0) < activeAt
  );
}
