import { isUtf8 } from 'node:buffer';
import { analyse } from 'chardet';
import iconv from 'iconv-lite';
import { InputError } from '../errors';

const SAMPLE_BYTES = 8000;
const MULTI_BYTE = new Set(['GB18030', 'Big5', 'Shift_JIS', 'EUC-JP', 'EUC-KR']);
const CONFIDENT = 50;
const ENOUGH_BYTES = 24;

/** Those that `decode` tells apart, for writing a file back in the one that it came in. */
export const ENCODINGS = [
  'utf8',
  'utf16le',
  'utf16be',
  'windows-1252',
  'gb18030',
  'big5',
  'shift_jis',
  'euc-jp',
  'euc-kr',
  'windows-1251',
];

/** The text of a file as people save it, or undefined for a binary file. */
export function decode(bytes: Buffer): string | undefined {
  const utf16 = utf16Order(bytes);
  if (utf16) return iconv.decode(bytes, utf16);
  if (bytes.subarray(0, SAMPLE_BYTES).includes(0)) return undefined;
  if (isUtf8(bytes) || isNearlyUtf8(bytes)) return bytes.toString().replace(/^\uFEFF/, '');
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

/** One pasted byte does not make a UTF-8 file anything else. */
function isNearlyUtf8(bytes: Buffer): boolean {
  const beyondAscii = bytes.toString().match(/\P{ASCII}/gu) ?? [];
  return beyondAscii.filter((character) => character === '\uFFFD').length <= beyondAscii.length / 4;
}

// Source files hold little but ASCII, which starves a statistical detector. It gets the other words alone.
function legacyEncoding(bytes: Buffer): string {
  const text = bytes.toString('latin1');
  const words = (text.match(/[a-z]?[\x80-\xff][\x21-\x7e\x80-\xff]*/gi) ?? []).slice(0, 2000);
  const foreign = words.filter((word) => /^[\x80-\xff]{2}|[\x80-\xff]{3}|(?:[\x81-\x83].){2}/.test(word));
  const sample = Buffer.from(foreign.join(' '), 'latin1');
  const high = sample.filter((byte) => byte >= 0x80);
  if (high.length <= words.join('').replace(/\p{ASCII}/gu, '').length * 0.6) return 'windows-1252';

  const [best] = analyse(sample);
  const detected = best && iconv.encodingExists(best.name) ? best.name : 'windows-1252';
  // Korean and Chinese share most of their bytes, but only Korean puts spaces between words.
  const isSpaced = /[\xa1-\xfe] [\xa1-\xfe]/.test(text);
  const isSure = high.length >= ENOUGH_BYTES && (best?.confidence ?? 0) >= CONFIDENT;
  if (isSure && MULTI_BYTE.has(detected) && (detected !== 'EUC-KR' || isSpaced)) return detected;

  // A few words fit many code pages. Each script's everyday letters have bytes of their own, though.
  const fits = (encoding: string): boolean => !iconv.decode(sample, encoding).includes('\uFFFD');
  if (high.filter((byte) => byte >= 0xe0).length > 0.65 * high.length) return 'windows-1251';
  if (fits('shift_jis') && /[\u3041-\u30ff]{2}/.test(iconv.decode(sample, 'shift_jis'))) return 'shift_jis';
  const isHangul = !/[^\p{ASCII}\uac00-\ud7a3]/u.test(iconv.decode(sample, 'euc-kr'));
  if (isHangul && high.every((byte) => byte > 0xa0) && isSpaced) return 'euc-kr';
  return fits('gb18030') ? 'gb18030' : detected;
}

/** Text in the encoding that `bytes` has, with no byte order mark. */
export function encodeLike(bytes: Buffer, text: string, name: string): Buffer {
  const encoding = utf16Order(bytes) ?? (isUtf8(bytes) || isNearlyUtf8(bytes) ? 'utf8' : legacyEncoding(bytes));
  const encoded = iconv.encode(text, encoding);
  if (iconv.decode(encoded, encoding, { stripBOM: false }) !== text)
    throw new InputError(`${name} is saved as ${encoding}, which cannot hold the new text. Save it as UTF-8 first.`);
  return encoded;
}
