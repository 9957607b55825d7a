import MarkdownIt from 'markdown-it';
import { expect, it } from 'vitest';
import { code, prose } from '../../../src/core/text/markdown';
import { linkPlaces } from '../../../src/extension/findings/place-links';

function liveIn(words: string) {
  const markdown = linkPlaces(prose(words), (file, line) => `[${code(`${file}:${line}`)}](to:${file}:${line})`);
  return [...new MarkdownIt().render(markdown).matchAll(/<(?:a href|img src)="(.*?)"/g)].map(([tag, to]) =>
    tag.startsWith('<img') ? 'an image' : to,
  );
}

it.each([
  ['See src/a.js:3, and `lib/b_c.py:10-12`.', ['to:src/a.js:3', 'to:lib/b_c.py:10']],
  ['In __init__.py:4', ['to:__init__.py:4']],
  ['Wrong!a.js:1', ['to:a.js:1']],
  ['`see a.js:1` and\n```\nb.js:2\n```', []],
])('links the places of %j', (words, links) => {
  expect(liveIn(words)).toEqual(links);
});

it.each(['``a.js:1 [x](command:run)`', '`a``a.js:1 [x](command:run)`', '\\`a.js:1 [x](command:run)`'])(
  'frees no link from the code span in %j',
  (words) => {
    expect(liveIn(words)).toEqual([]);
  },
);
