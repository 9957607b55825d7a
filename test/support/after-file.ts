const pending: (() => unknown)[] = [];

/** Cleans up when the test file ends. Unlike vitest's own hooks, it can be called from concurrent tests. */
export function afterFile(cleanUp: () => unknown) {
  pending.push(cleanUp);
}

export const cleanUpFile = () => Promise.all(pending.splice(0).map((cleanUp) => cleanUp()));
