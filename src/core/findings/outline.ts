import { squash } from '../text/lines';

/**
 * A file as one hash per line, blind to spacing. That is all a diff needs, so findings are tracked with no process,
 * no copy of the source, and no fear of git's garbage collection.
 */
export type Outline = Uint32Array;

/** By the digest of the file's text. */
export type Outlines = Map<string, Outline>;

export function outlineOf(lines: string[]): Outline {
  return Uint32Array.from(lines, (line) => {
    const text = squash(line);
    let hash = 0x811c9dc5;
    for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
    return hash;
  });
}

export function encodeOutline(outline: Outline): string {
  return Buffer.from(outline.buffer, outline.byteOffset, outline.byteLength).toString('base64');
}

export function decodeOutline(encoded: string): Outline {
  const bytes = Buffer.from(encoded, 'base64');
  return Uint32Array.from({ length: bytes.length >> 2 }, (_, i) => bytes.readUInt32LE(i * 4));
}
