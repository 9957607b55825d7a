import path from 'node:path';
import { InputError } from '../errors';
import { readText } from '../store/files';
import { count } from '../text/format';
import { oneLine } from '../text/plain';

const MAX_TASK_CHARACTERS = 100_000;
const MAX_SLUG_CHARACTERS = 40;

/** A description as it is, or the content of the Markdown file that it names. */
export async function readTask(given: string, folder: string): Promise<string> {
  const name = given.trim();
  const text =
    /^[^\n]+\.(md|markdown)$/i.test(name) && name.length < 250 ? await readText(path.resolve(folder, name)) : undefined;
  // "Update README.md" is a task, but a lone name can only have meant a file.
  if (text === undefined && /^\S+\.(md|markdown)$/i.test(name)) throw new InputError(`${name} does not exist.`);
  if (text?.trim() === '') throw new InputError(`${name} is empty.`);
  return checkTask(text ?? given);
}

export function checkTask(text: string): string {
  const task = text.replace(/\r\n?/g, '\n').trim();
  if (!task) throw new InputError('Say what should be done: a description, or a .md file that holds one.');
  if (task.length > MAX_TASK_CHARACTERS)
    throw new InputError(
      `The task has ${count(task.length, 'character')}, over the limit of ${MAX_TASK_CHARACTERS.toLocaleString('en-US')}.`,
    );
  return task;
}

export function requestTitle(task: string): string {
  const body = task.replace(/^---\n[\s\S]*?\n---\n/, '').replace(/<!--[\s\S]*?-->/g, '');
  const first = body.split('\n').find((line) => /[\p{L}\p{N}]/u.test(line)) ?? task;
  return oneLine(first.replace(/^\s*(#+|[-*])\s+/, ''), 100);
}

/** Keeps the letters of any script, so that a task in Chinese has a name too. */
export function slugOf(title: string): string {
  const words = title
    .normalize('NFKD')
    .replace(/(?<=[a-z])\p{M}+/giu, '')
    .normalize('NFC')
    .toLowerCase()
    .match(/[\p{L}\p{M}\p{N}]+/gu);
  const slug = (words ?? ['task']).join('-');
  if (slug.length <= MAX_SLUG_CHARACTERS) return slug;
  const cut = slug.slice(0, MAX_SLUG_CHARACTERS + 1);
  const lastBreak = cut.lastIndexOf('-');
  const end = lastBreak > MAX_SLUG_CHARACTERS / 2 ? lastBreak : MAX_SLUG_CHARACTERS;
  // Half of a surrogate pair cannot be part of a file name.
  return cut.slice(0, end).replace(/[\ud800-\udbff]$/, '');
}

const FILE_NAME = /(?<![\w./-])(?:[\w.-]+\/)*[\w-][\w.-]*\.[a-z]\w{0,9}(?![\w(])/gi;
const NOT_A_FILE = /^(e\.g|i\.e|(node|vue|next|nuxt|express)\.js)$/i;
const DOCUMENT = /\.(md|mdx|rst|txt|adoc)$/i;
const DOCS = /\b(readme|changelog|docs?|documentation|licen[cs]e|typos?)\b|文档|错别字/i;
const STANDALONE =
  /\b(standalone|stand-alone|self-contained|from scratch)\b|^\W*(write|create|add|make)\b[^.\n]{0,40}\b(utility|util|helper|script)\b|独立|工具函数/i;
const EXISTING =
  /\b(refactor\w*|fix\w*|bugs?|tests?|existing|migrat\w+|integrat\w+|renam\w+|our)\b|重构|修复|测试|现有/i;
const CODE = /\b(refactor\w*|bugs?|tests?|implement\w*|code|endpoint|function|feature)\b|重构|测试|实现|代码/i;

export function namedFiles(task: string): string[] {
  return [...new Set(task.match(FILE_NAME) ?? [])].filter((name) => !NOT_A_FILE.test(name));
}

/** Most tasks in a repository need its code. Only a docs edit or a standalone utility does not. */
export function needsExploration(task: string, exists: (file: string) => boolean): boolean {
  const files = namedFiles(task);
  const code = files.filter((file) => !DOCUMENT.test(file));
  if (!code.length && (files.length || DOCS.test(task)) && !CODE.test(task) && task.length < 300) return false;
  return code.some(exists) || EXISTING.test(task) || !STANDALONE.test(task);
}
