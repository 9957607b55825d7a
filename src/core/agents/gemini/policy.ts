import { SECRET_NAMES } from '../../git/skip-rules';
import type { Call } from '../agent';
import { deniedGlobs } from '../denied-files';

export const POLICY_NAME = 'plumbline.toml';

const READ_TOOLS = ['read_file', 'list_directory', 'glob', 'grep_search'];
const WRITE_TOOLS = ['write_file', 'replace'];

// Patterns are matched against a call's arguments as JSON. Gemini skips one that repeats a group, even with `?`.
const PATH = String.raw`\x00"(?:file|dir)_path":`;
const EDGE = String.raw`["/\\]`;
const IN_A_PATH = String.raw`(?i)${PATH}[^\x00]*${EDGE}`;

const literal = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
const SECRET = SECRET_NAMES.map((name) => name.split('*').map(literal).join('[^/"]*')).join('|');

export function toolsFor(access: Call['access']): string[] {
  return access === 'write' ? [...READ_TOOLS, ...WRITE_TOOLS] : READ_TOOLS;
}

/** No approval mode is read-only without this: the model can leave plan mode, and that is approved for it. */
export function geminiPolicy(call: Call, canSearch: boolean): string {
  const { cwd, access } = call;
  const denied = deniedGlobs(call);
  const inside = String.raw`${PATH}"${literal(JSON.stringify(cwd).slice(1, -1))}[/\\]`;
  const writing = [
    rule('allow', 998, WRITE_TOOLS, inside),
    rule('deny', 999, WRITE_TOOLS, String.raw`${IN_A_PATH}(?:\.\.|\.git)${EDGE}`),
  ];
  return [
    rule('deny', 997, '*'),
    rule('allow', 998, READ_TOOLS),
    rule('deny', 999, toolsFor(access), `${IN_A_PATH}(?:${SECRET})"`),
    rule('deny', 999, 'grep_search', String.raw`\x00"no_ignore":true`),
    ...(canSearch ? [] : [rule('deny', 999, 'grep_search')]),
    ...denied.read.map((glob) => rule('deny', 999, 'read_file', patternOf(glob))),
    ...denied.edit.map((glob) => rule('deny', 999, WRITE_TOOLS, patternOf(glob))),
    // A path that takes a detour would slip past those patterns.
    ...(denied.edit.length ? [rule('deny', 999, toolsFor(access), String.raw`${PATH}[^\x00]*(?:/\.\.?/|//)`)] : []),
    ...(access === 'write' ? writing : []),
  ].join('\n');
}

/** It matches the end of any path, which refuses too much rather than too little. */
function patternOf(glob: string): string {
  const parts = glob.replace(/^\*\*\//, '').split(/(\*\*\/?|[*?]|\[[^\]]*\]|\{[^}]*\})/);
  const wildcard = (part: string): string => (part.startsWith('**') ? '[^"]*' : '[^/"]*');
  return `${IN_A_PATH}${parts.map((part, i) => (i % 2 ? wildcard(part) : literal(part))).join('')}"`;
}

function rule(decision: string, priority: number, toolName: string | string[], argsPattern?: string): string {
  const fields = Object.entries({ toolName, decision, priority, argsPattern }).filter(([, value]) => value);
  return `[[rule]]\n${fields.map(([name, value]) => `${name} = ${JSON.stringify(value)}\n`).join('')}`;
}
