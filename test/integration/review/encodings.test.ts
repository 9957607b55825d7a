import iconv from 'iconv-lite';
import { expect, it } from 'vitest';
import { model, reported, setUp } from '../../support/plumbline';
import { numberedLines, Repository } from '../../support/repository';

const CHINESE = '订单不存在，请检查订单编号后重试';
const FRENCH = 'Commande introuvable, vérifiez le numéro – 5 €';

const FORMS = {
  'utf8-bom': [CHINESE, (text) => iconv.encode(text, 'utf8', { addBOM: true })],
  crlf: [FRENCH, (text) => text.replaceAll('\n', '\r\n')],
  'utf16le-bom-crlf': [CHINESE, (text) => iconv.encode(text.replaceAll('\n', '\r\n'), 'utf16le', { addBOM: true })],
  'utf16be-bom': [FRENCH, (text) => iconv.encode(text, 'utf16be', { addBOM: true })],
  utf16le: [FRENCH, (text) => iconv.encode(text, 'utf16le')],
  gbk: [CHINESE, (text) => iconv.encode(text, 'gbk')],
  'windows-1252-crlf': [FRENCH, (text) => iconv.encode(text.replaceAll('\n', '\r\n'), 'windows-1252')],
};

const NAMES = Object.keys(FORMS).sort();
const flawOf = (name) => `throw new Error('${FORMS[name][0]}'); // ${name}`;

function saved(textOf) {
  return Object.fromEntries(NAMES.map((name) => [`${name}.js`, FORMS[name][1](textOf(name))]));
}

it('sends, locates and follows code in every encoding as its author sees it', async () => {
  const flawed = (name) => `${numberedLines(14)}${flawOf(name)}\n${numberedLines(3, 'rest')}`;
  const repository = new Repository().commit(saved(() => numberedLines(14) + numberedLines(3, 'rest')));
  const security = NAMES.map((name) => reported(`A fault in ${name}`, 'low', `${name}.js`, flawOf(name), { line: 2 }));
  const { json, server } = await setUp(model({ findings: { security } }), repository.write(saved(flawed)));
  const placesOf = ({ json: { findings } }) => findings.map((one) => [one.file, one.line, one.location, one.status]);
  const placesAt = (line) =>
    NAMES.map((name) => `${name}.js`)
      .sort()
      .map((file) => [file, line, 'exact', 'open']);

  const review = await json('review', '--dimensions', 'security', '--no-challenge', '--max-iterations', '0');
  expect(placesOf(review)).toEqual(placesAt(15));
  const added = server.requests[0].text.match(/^ *\d+ \+ [^\n]*/gm);
  expect(added.sort()).toEqual(NAMES.map((name) => `   15 + ${flawOf(name)}`).sort());

  repository.write(saved((name) => `// one\n// two\n${flawed(name)}`));
  expect(placesOf(await json('findings'))).toEqual(placesAt(17));
  repository.write(Object.fromEntries(NAMES.map((name) => [`${name}.js`, flawed(name)])));
  expect(placesOf(await json('findings'))).toEqual(placesAt(15));
});
