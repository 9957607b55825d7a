import { isUtf8 } from 'node:buffer';
import { analyse } from 'chardet';
import iconv from 'iconv-lite';

const SAMPLE_BYTES = 8000;
const MULTI_BYTE = new Set(['GB18030', 'Big5', 'Shift_JIS', 'EUC-JP', 'EUC-KR']);
const CONFIDENT = 50;

/** The text of a file as people save it, or undefined for a binary file. */
export function decode(bytes: Buffer): string | undefined {
  const utf16 = utf16Order(bytes);
  if (utf16) return iconv.decode(bytes, utf16);
  if (bytes.subarray(0, SAMPLE_BYTES).includes(0)) return undefined;
  if (isUtf8(bytes)) return bytes.toString().replace(/^\uFEFF/, '');
  return iconv.decode(bytes, legacyEncoding(bytes));
}

function utf16Order(bytes: Buffer): string | undefined {
  if (bytes.length < 2 || bytes.length % 2) return undefined;
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf16be';
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  if (!sample.includes(0)) return undefined;
  const isAscii = (unit: number): boolean => (unit >= 32 && unit < 127) || unit === 9 || unit === 10 || unit === 13;
  let little = 0;
  let big = 0;
  for (let at = 0; at < sample.length; at += 2) {
    if (sample.readUInt16LE(at) === 0) return undefined;
    if (isAscii(sample.readUInt16LE(at))) little++;
    if (isAscii(sample.readUInt16BE(at))) big++;
  }
  if (Math.max(little, big) < sample.length * 0.3) return undefined;
  return little > big ? 'utf16le' : 'utf16be';
}

// Source files hold little but ASCII, which starves a statistical detector. It gets the other words alone.
function legacyEncoding(bytes: Buffer): string {
  const words = (bytes.toString('latin1').match(/[\x80-\xff][\x21-\x7e\x80-\xff]*/g) ?? []).slice(0, 2000);
  const inRuns = words.filter((word) => /^[\x80-\xff]{2}/.test(word)).length > words.length / 2;
  if (!inRuns) return 'windows-1252';
  const [best] = analyse(Buffer.from(words.join(' '), 'latin1'));
  if (best && best.confidence >= CONFIDENT && MULTI_BYTE.has(best.name)) return best.name;
  if (!iconv.decode(bytes, 'gb18030').includes('\uFFFD')) return 'gb18030';
  return best && iconv.encodingExists(best.name) ? best.name : 'windows-1252';
}
