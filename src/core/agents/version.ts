export function isOlder(version: string, than: string): boolean {
  return version.localeCompare(than, 'en', { numeric: true }) < 0;
}

export function warnIfUntested(version: string, oldestTested: string): string[] {
  return isOlder(version, oldestTested)
    ? [`Versions before ${oldestTested} are untested, and may lack flags that Plumbline needs. Update it.`]
    : [];
}
