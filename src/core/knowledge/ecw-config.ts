import path from 'node:path';
import { isNode, LineCounter, parseDocument } from 'yaml';
import * as z from 'zod';
import type { Problem } from '../errors';
import { readInside } from '../store/files';
import { ECW_FILE, ECW_FOLDER, leadsOutside, resolveInside } from '../store/paths';
import { readYaml } from '../store/yaml';
import { faultOf } from './pattern';
import { cleanPath, leavesRepository, mistakeAt } from './typed-paths';

const text = z.union([z.string(), z.number()], 'expected text').transform((value) => String(value).trim());
// ECW's own scripts read YAML 1.1, in which yes, no, on and off are booleans.
const flag = z.union([z.boolean(), z.stringbool()], 'expected true or false');
const texts = z.union([text.transform((one) => [one]), z.array(text)], 'expected text, or a list');

const componentType = z.preprocess(
  (entry) => (typeof entry === 'string' ? { name: entry } : entry),
  z.object(
    { name: text, grep_pattern: text.optional(), search_path: text.optional() },
    'expected a name, or a name with a grep_pattern and a search_path',
  ),
);

const schema = z.object({
  project: z.object({ language: text, output_language: text }).partial().default({}),
  component_types: z.array(componentType).default([]),
  scan_patterns: z.record(z.string(), texts.optional()).default({}),
  paths: z
    .object({
      domain_registry: text,
      path_mappings: text,
      knowledge_root: text,
      knowledge_common: text,
      knowledge_shared: text,
    })
    .partial()
    .default({}),
  rules: z.object({ enabled: flag, path: text }).partial().default({}),
  verification: z
    .object({ run_tests: flag, test_timeout: z.coerce.number('expected seconds').positive('expected seconds') })
    .partial()
    .default({}),
});

export interface ComponentType {
  name: string;
  /** With `{name}` for the component. See `patternFor`. */
  grepPattern: string;
  /** A folder or a glob; `.` for everywhere. */
  searchPath: string;
}

export interface EcwConfig {
  outputLanguage?: string;
  /** The programming language. */
  language?: string;
  componentTypes: ComponentType[];
  scanPatterns: Record<string, string>;
  /** Where each is: the configured place, else that of either generation. For a missing one, where it belongs. */
  paths: { domainRegistry: string; pathMappings: string; knowledgeRoot: string; knowledgeShared: string };
  rules: { enabled: boolean; path: string };
  /** The timeout is in seconds. */
  verification: { runTests: boolean; testTimeout: number };
  /** Patterns and paths that cannot be used. They are left out of the rest. */
  problems: Problem[];
}

/** Defaults when there is no file. Throws a FileError for one that is not YAML, or holds a value of the wrong kind. */
export async function readEcwConfig(root: string): Promise<EcwConfig> {
  return configOf(root, await readYaml(root, ECW_FILE, schema, { uniqueKeys: false }));
}

export function defaultEcwConfig(root: string): Promise<EcwConfig> {
  return configOf(root, schema.parse({}));
}

interface Fault {
  keys: (string | number)[];
  reason: string;
}

async function configOf(root: string, file: z.infer<typeof schema>): Promise<EcwConfig> {
  const faults: Fault[] = [];
  const isPattern = (pattern: string, ...keys: Fault['keys']): boolean => {
    const reason = faultOf(pattern);
    if (reason) faults.push({ keys, reason });
    return !reason;
  };
  const inside = async (written: string | undefined, ...keys: Fault['keys']): Promise<string | undefined> => {
    if (!written) return undefined;
    const clean = cleanPath(written);
    if (clean !== undefined && !(await leadsOutside(root, clean))) return clean || '.';
    faults.push({ keys, reason: leavesRepository(written) });
    return undefined;
  };
  const locate = async (key: keyof typeof file.paths, ...defaults: string[]): Promise<string> => {
    const candidates = [(await inside(file.paths[key], 'paths', key)) ?? [], defaults].flat();
    for (const candidate of candidates) if (await resolveInside(root, candidate)) return candidate;
    return candidates[0]!;
  };

  const componentTypes: ComponentType[] = [];
  for (const [i, { name, grep_pattern, search_path }] of file.component_types.entries()) {
    const searchPath = (await inside(search_path, 'component_types', i, 'search_path')) ?? '.';
    const grepPattern = grep_pattern || '{name}';
    if (isPattern(grepPattern, 'component_types', i, 'grep_pattern'))
      componentTypes.push({ name, grepPattern, searchPath });
  }
  const scanPatterns = Object.entries(file.scan_patterns)
    .map(([key, patterns = []]) => [key, patterns.filter(Boolean).join('|')] as const)
    .filter(([key, pattern]) => pattern && isPattern(pattern, 'scan_patterns', key));
  const knowledgeRoot = await locate('knowledge_root', '.claude/knowledge');
  const paths = {
    domainRegistry: await locate(
      'domain_registry',
      `${ECW_FOLDER}/domain-registry.md`,
      `${ECW_FOLDER}/routing/domain-registry.md`,
    ),
    pathMappings: await locate(
      'path_mappings',
      `${ECW_FOLDER}/ecw-path-mappings.md`,
      `${ECW_FOLDER}/routing/path-mappings.md`,
    ),
    knowledgeRoot,
    knowledgeShared: await locate(
      file.paths.knowledge_shared ? 'knowledge_shared' : 'knowledge_common',
      ...['common', 'shared'].map((name) => path.posix.join(knowledgeRoot, name)),
    ),
  };
  const rulesPath = (await inside(file.rules.path, 'rules', 'path')) ?? `${ECW_FOLDER}/rules`;
  return {
    outputLanguage: file.project.output_language || undefined,
    language: file.project.language?.toLowerCase() || undefined,
    componentTypes,
    scanPatterns: Object.fromEntries(scanPatterns),
    paths,
    rules: { enabled: file.rules.enabled ?? false, path: rulesPath },
    verification: { runTests: file.verification.run_tests ?? true, testTimeout: file.verification.test_timeout ?? 300 },
    problems: await withLines(root, faults),
  };
}

async function withLines(root: string, faults: Fault[]): Promise<Problem[]> {
  if (!faults.length) return [];
  const lineCounter = new LineCounter();
  const source = ((await readInside(root, ECW_FILE)) ?? '').replace(/\r\n?/g, '\n');
  const document = parseDocument(source, { lineCounter, uniqueKeys: false });
  return faults.map(({ keys, reason }) => {
    const node: unknown = document.getIn(keys, true);
    const { line } = lineCounter.linePos((isNode(node) && node.range?.[0]) || 0);
    return mistakeAt({ file: ECW_FILE, line }, `${keys.join('.')}: ${reason}`);
  });
}
