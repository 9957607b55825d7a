import { XMLParser } from 'fast-xml-parser';
import { groupBy } from '../collections';
import { field, isObject, listField, textField } from '../store/json';
import { parseOrUndefined } from '../store/state';

/** One test, as its runner reports it. */
export interface CaseResult {
  name: string;
  status: 'passed' | 'failed' | 'skipped';
  /** For a failure: its message and stack. */
  detail: string;
}

/** From node:test and pytest. An error in a fixture is no failure of the test, so it counts as skipped. */
export function readJunit(xml: string): CaseResult[] {
  const parser = new XMLParser({
    ignoreAttributes: false,
    // Node gives a test both an attribute and an element named `failure`.
    attributeNamePrefix: '@',
    htmlEntities: true,
    isArray: (name) => name.startsWith('test'),
  });
  const casesIn = (node: unknown): unknown[] => [
    ...listField(node, 'testcase'),
    ...['testsuites', 'testsuite'].flatMap((name) => listField(node, name).flatMap(casesIn)),
  ];
  return casesIn(parser.parse(xml)).map((each) => {
    const [failure, error, skipped] = ['failure', 'error', 'skipped'].map((name) => field(each, name));
    const said = [failure ?? error].flat().find(isObject);
    return {
      // Node escapes a quotation mark twice.
      name: textField(each, '@name')?.replaceAll('&quot;', '"') ?? '',
      status: error !== undefined || skipped !== undefined ? 'skipped' : failure === undefined ? 'passed' : 'failed',
      detail: textField(said, '#text', '@message') ?? '',
    };
  });
}

/** From Jest, and from Vitest, which writes the same. */
export function readJestJson(json: string): CaseResult[] {
  return listField(parseOrUndefined(json), 'testResults').flatMap((file) =>
    listField(file, 'assertionResults').map((each): CaseResult => {
      const status = field(each, 'status');
      return {
        name: textField(each, 'title') ?? '',
        status: status === 'passed' || status === 'failed' ? status : 'skipped',
        detail: listField(each, 'failureMessages').join('\n'),
      };
    }),
  );
}

/** From `go test -json`. */
export function readGoJson(lines: string[]): CaseResult[] {
  const events = lines.map(parseOrUndefined).filter((event) => textField(event, 'Test'));
  return [...groupBy(events, (event) => textField(event, 'Test')!)].map(([name, own]) => {
    const actions = own.map((event) => field(event, 'Action'));
    const below = events.filter((event) => `${textField(event, 'Test')}/`.startsWith(`${name}/`));
    return {
      name,
      status: actions.includes('pass') ? 'passed' : actions.includes('fail') ? 'failed' : 'skipped',
      detail: below.map((event) => textField(event, 'Output') ?? '').join('\n'),
    };
  });
}

/** What `go test` would have printed without `-json`. */
export function goOutput(lines: string[]): string[] {
  const printed = lines.map((line) => {
    const output = line.startsWith('{') ? field(parseOrUndefined(line), 'Output') : `${line}\n`;
    return typeof output === 'string' && !output.startsWith('=== ') ? output : '';
  });
  return printed.join('').split('\n');
}
