import iconv from 'iconv-lite';
import { expect, it } from 'vitest';
import { decode } from '../../../src/core/text/decode';
import { splitLines } from '../../../src/core/text/lines';

const CHINESE = '{\r\n  "title": "用户输入没有经过校验就拼接到查询语句"\r\n}\r\n';
const WESTERN = '// Größe prüfen – “déjà vu” costs 5 €\n';

it.each([
  ['utf8', false, CHINESE],
  ['utf8', true, CHINESE],
  ['utf16le', true, CHINESE],
  ['utf16be', true, CHINESE],
  ['utf16le', false, WESTERN],
  ['utf16be', false, WESTERN],
  ['gbk', false, CHINESE],
  ['gbk', false, 'name = "用户"\n'],
  ['gbk', false, '用户输入没有校验 café'],
  ['shift_jis', false, '// ユーザーの入力をそのままクエリに連結しています。これは危険です。\n'],
  ['windows-1252', false, WESTERN],
  ['windows-1252', false, 'Größe'],
  ['windows-1251', false, '// Проверка ввода'],
  ['euc-kr', false, '// 입력 검사'],
  ['shift_jis', false, '// 入力チェック'],
  ['big5', false, '// 使用者的輸入沒有經過檢查就被放到查詢中，這是一個問題。'],
])('reads %s (byte-order mark: %s)', (encoding, addBOM, text) => {
  expect(decode(iconv.encode(text, encoding, { addBOM }))).toBe(text);
});

it('keeps to UTF-8 despite one stray byte', () => {
  expect(decode(Buffer.concat([Buffer.from('Größe prüfen '), Buffer.from([0xe9])]))).toBe('Größe prüfen \uFFFD');
});

it('takes a file with NUL bytes for binary', () => {
  expect(decode(Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex'))).toBeUndefined();
});

it('counts lines alike whatever ends them', () => {
  expect(splitLines('a\r\nb\n\nc\rd\r\n')).toEqual(['a', 'b', '', 'c', 'd']);
});
