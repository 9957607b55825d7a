import { isOlder } from '../version';

export function warnIfUntested(version: string, oldestTested: string): string[] {
  return isOlder(version, oldestTested)
    ? [`Versions before ${oldestTested} are untested, and may lack flags that Plumbline needs. Update it.`]
    : [];
}
