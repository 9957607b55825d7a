import { truncateSync } from 'node:fs';
import { expect, it } from 'vitest';
import { MEGABYTE, readText } from '../../../src/core/store/files';
import { parseJson } from '../../../src/core/store/json';
import { saved } from '../../support/findings';
import { temporaryFolder } from '../../support/repository';

it('accepts comments and trailing commas', () => {
  expect(parseJson('a.json', '{ // why\n"a": [1,],}')).toEqual({ a: [1] });
});

it('accepts a Markdown fence, and still counts its line', () => {
  expect(parseJson('a.json', '```json\n[1]\n```\n')).toEqual([1]);
  expect(() => parseJson('a.json', '```json\n[NaN]\n```')).toThrow('a.json:2: not valid JSON (invalid symbol at NaN)');
});

it.each([
  ['a thousands comma', '{\r\n"a": 1,\r\n"b": 1,200\r\n}', 3],
  ['a bad escape', '{\n"a": "C:\\Users"\n}', 2],
  ['text after the root', '{}\n\n\nDone.', 4],
  ['an early end', '{\n"a": [1', 2],
])('names the line of %s', (_, text, line) => {
  expect(() => parseJson('a.json', text)).toThrow(`a.json:${line}: not valid JSON`);
});

it('refuses an empty file, and nesting that would exhaust the stack', () => {
  expect(() => parseJson('a.json', ' \n')).toThrow('is empty');
  expect(() => parseJson('a.json', '['.repeat(100_000))).toThrow('nested more than 100 levels');
  expect(parseJson('a.json', `"${'['.repeat(200)}"`)).toHaveLength(200);
});

it('refuses a file over 50 MB, and a folder', async () => {
  const file = saved('{}');
  truncateSync(file, 50 * MEGABYTE + 1);
  await expect(readText(file)).rejects.toThrow('larger than the limit of 50 MB');
  await expect(readText(temporaryFolder())).rejects.toThrow('is not a file');
});
