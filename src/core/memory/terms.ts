// The prompt hook loads this. Patterns with Unicode properties would take a good part of its budget to compile.
import { stemmer } from 'stemmer';

/** Words that any request to a coding agent may have, and so say nothing of its subject. */
const FILLER = new Set(
  `a an the of to in on at by for from with and or but is are was were be been it its this that these those as if then
  than so not no can could may will would should must when which while where who what why how has have had do does did
  into out up there their they them also only any all each we our us you your me my about again now just some more like
  please let lets make need want try help look see go get use add fix bug update change changes implement create new code
  file files work task review src js ts wfs 帮我 请你 一下 我们 这个 那个 什么 怎么 如何 问题 修复 修改 添加 实现 代码 文件`.split(
    /\s+/,
  ),
);

const UNSPACED = /[\u3040-\u30ff\u3400-\u9fff]+/g;
const WORD = /[a-z\d\u00df-\u00f6\u00f8-\u1fff\uac00-\ud7af]{2,40}/g;

/** What a text is indexed and searched by: stems, and for Chinese and Japanese each pair of characters. */
export function termsIn(text: string): string[] {
  const words = text
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .match(WORD);
  const pairs = (text.match(UNSPACED) ?? []).flatMap((run) =>
    Array.from({ length: Math.max(1, run.length - 1) }, (_, i) => run.slice(i, i + 2)),
  );
  return [...(words ?? []), ...pairs].filter((word) => !FILLER.has(word)).map((word) => stemmer(word));
}

/** The paths, file names and ids that a text spells out. */
export function namesIn(text: string): string[] {
  const words =
    text
      .toLowerCase()
      .replaceAll('\\', '/')
      .match(/[\w./-]+/g) ?? [];
  return words.map((word) => word.replace(/^\.\/|[./]+$/g, '')).filter((word) => /\w[./-]\w/.test(word));
}
