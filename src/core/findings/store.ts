import * as z from 'zod';
import { readState, withStateLock, writeState } from '../store/state';
import { findingSchema, type Finding } from './finding';
import { decodeOutline, encodeOutline, type Outlines } from './outline';

export const FINDINGS_FILE = 'findings.json';

const storeSchema = z.object({ findings: z.array(findingSchema), outlines: z.record(z.string(), z.string()) });

export interface StoredFindings {
  findings: Finding[];
  outlines: Outlines;
  /** In a change: the ids of findings that have become part of another. */
  removed?: string[];
}

export async function readFindings(root: string): Promise<StoredFindings> {
  const { findings = [], outlines = {} } = (await readState(root, FINDINGS_FILE, storeSchema)) ?? {};
  return {
    findings,
    outlines: new Map(Object.entries(outlines).map(([baseline, encoded]) => [baseline, decodeOutline(encoded)])),
  };
}

/** `changes` over `stored`: a finding replaces the one with its id, or is added. */
export function applyChanges(stored: StoredFindings, changes: StoredFindings): StoredFindings {
  const findings = new Map([...stored.findings, ...changes.findings].map((finding) => [finding.id, finding]));
  for (const id of changes.removed ?? []) findings.delete(id);
  return { findings: [...findings.values()], outlines: new Map([...stored.outlines, ...changes.outlines]) };
}

/** Reads, changes and writes under the lock, so that no other window's change is lost. Returns the new content. */
export function updateFindings(
  root: string,
  change: (stored: StoredFindings) => Promise<StoredFindings> | StoredFindings,
): Promise<StoredFindings> {
  return withStateLock(root, async () => {
    const before = await readFindings(root);
    const changes = await change(before);
    if (!changes.findings.length) return before;
    const after = applyChanges(before, changes);
    const anchors = after.findings.flatMap(({ anchor, challenge }) => [anchor, challenge?.evidence?.anchor]);
    const needed = new Set(anchors.map((anchor) => anchor?.kind === 'located' && anchor.baseline));
    const outlines = [...after.outlines]
      .filter(([baseline]) => needed.has(baseline))
      .map(([baseline, outline]) => [baseline, encodeOutline(outline)]);
    await writeState(root, FINDINGS_FILE, { findings: after.findings, outlines: Object.fromEntries(outlines) });
    return after;
  });
}
