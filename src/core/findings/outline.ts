/**
 * A file as one hash per line, blind to spacing. That is all a diff needs, so findings are tracked with no process,
 * no copy of the source, and no fear of git's garbage collection.
 */
export type Outline = Uint32Array;

/** By the digest of the file's text. */
export type Outlines = Map<string, Outline>;

export function outlineOf(lines: string[]): Outline {
  const outline = new Uint32Array(lines.length);
  for (let at = 0; at < lines.length; at++) outline[at] = hashOf(lines[at]!);
  return outline;
}

// FNV-1a.
function hashOf(line: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let i = 0; i < line.length; i++) {
    const code = line.charCodeAt(i);
    const isSpace = code <= 32 || (code >= 0xa0 && /\s/.test(line[i]!));
    if (!isSpace) hash = Math.imul(hash ^ code, 0x01000193);
  }
  return hash;
}

export function encodeOutline(outline: Outline): string {
  return Buffer.from(outline.buffer, outline.byteOffset, outline.byteLength).toString('base64');
}

export function decodeOutline(encoded: string): Outline {
  const bytes = Buffer.from(encoded, 'base64');
  return new Uint32Array(new Uint8Array(bytes).buffer, 0, bytes.length >> 2);
}
