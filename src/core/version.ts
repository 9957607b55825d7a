import { version } from '../../package.json';

export const VERSION: string = version;

export function isOlder(version: string, than: string): boolean {
  return version.localeCompare(than, 'en', { numeric: true }) < 0;
}
