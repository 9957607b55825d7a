// eslint-disable-next-line no-control-regex -- removing them is the point
const CONTROLS = /\x1b\[[0-?]*[ -/]*[@-~]|[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g;

/** Text that cannot move a cursor, recolour a terminal or reorder what is shown. Keeps tabs and line feeds. */
export function plain(text: string): string {
  return text.replace(CONTROLS, '');
}

export function oneLine(text: string, limit = Infinity): string {
  const line = plain(text.replace(/\s+/g, ' ')).trim();
  return line.length > limit ? `${line.slice(0, limit - 1)}…` : line;
}
