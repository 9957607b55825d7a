/** One measured figure. With a target, the benchmark fails when it is missed. */
export interface Figure {
  name: string;
  value: string;
  target?: { text: string; met: boolean };
}

type Format = (value: number) => string;

export const percent: Format = (share) => `${(share * 100).toFixed(2)}%`;
export const times: Format = (ratio) => `${ratio.toFixed(2)}×`;
export const milliseconds: Format = (ms) => `${ms.toFixed(1)} ms`;
export const seconds: Format = (ms) => `${(ms / 1000).toFixed(1)} s`;

export function shown(name: string, value: number, format: Format): Figure {
  return { name, value: format(value) };
}

export function atLeast(name: string, value: number, target: number, format: Format): Figure {
  return { ...shown(name, value, format), target: { text: `at least ${format(target)}`, met: value >= target } };
}

export function atMost(name: string, value: number, target: number, format: Format): Figure {
  return { ...shown(name, value, format), target: { text: `at most ${format(target)}`, met: value <= target } };
}

export function median(values: number[]): number {
  return [...values].sort((a, b) => a - b)[values.length >> 1]!;
}

/** In milliseconds. */
export async function timed(work: () => unknown): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}
