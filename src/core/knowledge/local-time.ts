/** Local time as `YYYY-MM-DD HH:mm`, which is how ECW's files have it. */
export function localTime(date = new Date()): string {
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16).replace('T', ' ');
}
