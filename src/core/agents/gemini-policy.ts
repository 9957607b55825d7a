import { SECRET_NAMES } from '../git/skip-rules';
import type { Call } from './agent';

const READ_TOOLS = ['read_file', 'list_directory', 'glob', 'grep_search'];
const WRITE_TOOLS = ['write_file', 'replace'];

// Patterns are matched against a call's arguments as JSON, where a backslash is doubled.
const PATH = String.raw`\x00"(?:file|dir)_path":"`;
const SLASH = String.raw`(?:/|\\\\)`;
const FOLDERS = String.raw`(?:[^\x00]*${SLASH})?`;

const literal = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
const SECRET = SECRET_NAMES.map((name) => name.split('*').map(literal).join('[^/"]*')).join('|');

export function toolsFor(access: Call['access']): string[] {
  return access === 'write' ? [...READ_TOOLS, ...WRITE_TOOLS] : READ_TOOLS;
}

/** No approval mode is read-only without this: the model can leave plan mode, and that is approved for it. */
export function geminiPolicy({ cwd, access }: Call): string {
  const inside = `${PATH}${literal(JSON.stringify(cwd).slice(1, -1))}${SLASH}`;
  const writing = [
    rule('allow', 998, WRITE_TOOLS, inside),
    rule('deny', 999, WRITE_TOOLS, String.raw`(?i)${PATH}${FOLDERS}(?:\.\.|\.git)(?:${SLASH}|")`),
  ];
  return [
    rule('deny', 997, '*'),
    rule('allow', 998, READ_TOOLS),
    rule('deny', 999, toolsFor(access), `(?i)${PATH}${FOLDERS}(?:${SECRET})"`),
    ...(access === 'write' ? writing : []),
  ].join('\n');
}

function rule(decision: string, priority: number, toolName: string | string[], argsPattern?: string): string {
  const fields = Object.entries({ toolName, decision, priority, argsPattern }).filter(([, value]) => value);
  return `[[rule]]\n${fields.map(([name, value]) => `${name} = ${JSON.stringify(value)}\n`).join('')}`;
}
