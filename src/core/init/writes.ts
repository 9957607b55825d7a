import { lstat, readFile } from 'node:fs/promises';
import path from 'node:path';
import { FileError } from '../errors';
import { DOCUMENT_FILES, readDomainDocuments } from '../knowledge/documents';
import type { Knowledge } from '../knowledge/knowledge';
import { sayIn } from '../knowledge/language';
import { readPage } from '../knowledge/markdown-page';
import { edited, refuseOutside, rewrite, withAddition, writeInside } from '../knowledge/rewrite';
import { ROUTING_FILES, routingTablesOf } from '../knowledge/routing';
import { TABLE_FILES } from '../knowledge/tables';
import { ifMissing } from '../store/files';
import { ECW_FILE, resolveInside } from '../store/paths';
import type { Draft } from './draft';
import { dataModelPage, rulesPage } from './drafted-pages';
import { callsPage, indexPage, mappingsPage, registryPage, routingSection, sharedResourcesPage } from './pages';
import type { Proposal } from './proposal';
import { settingsFile } from './settings-file';

/** For `append`, the text is what is added at the end. */
export interface Write {
  file: string;
  action: 'create' | 'append';
  text: string;
}

export interface Writes {
  writes: Write[];
  /** Files that are there already, and stay as they are. */
  kept: string[];
}

async function exists(root: string, file: string): Promise<boolean> {
  return (await lstat(path.join(root, file)).catch(ifMissing(undefined))) !== undefined;
}

/** The files that a proposal needs and the project lacks. Throws for one that could not be written, before any is. */
export async function prepareWrites(
  root: string,
  { config, calls, sharedResources }: Knowledge,
  proposal: Proposal,
  { drafts, chosen }: { drafts: Map<string, Draft>; chosen?: string[] },
): Promise<Writes> {
  const say = sayIn(config);
  const { paths } = config;
  const wanted: [file: string, text: string | undefined][] = [
    [ECW_FILE, settingsFile(path.basename(root), proposal.language, config)],
    [paths.domainRegistry, registryPage(proposal, say)],
    [paths.pathMappings, mappingsPage(proposal, say)],
    [calls?.[0]?.file ?? `${paths.knowledgeShared}/${TABLE_FILES.calls}`, callsPage(proposal, say)],
    [
      sharedResources?.[0]?.file ?? `${paths.knowledgeShared}/${TABLE_FILES.sharedResources}`,
      sharedResourcesPage(proposal, say),
    ],
  ];
  for (const domain of proposal.domains.filter(({ id }) => chosen?.includes(id) ?? true)) {
    const draft = drafts.get(domain.id);
    const texts: Record<keyof typeof DOCUMENT_FILES, string | undefined> = {
      index: indexPage(domain, proposal, say),
      'business-rules': draft && rulesPage(domain.name, draft, say),
      'data-model': draft && dataModelPage(domain.name, draft, say),
    };
    const { documents, missing } = await readDomainDocuments(root, domain);
    for (const { kind, file } of [...documents, ...missing]) wanted.push([file, texts[kind]]);
  }

  const result: Writes = { writes: [], kept: [] };
  for (const [file, text] of wanted) {
    if (await exists(root, file)) result.kept.push(file);
    else if (text !== undefined) result.writes.push({ file, action: 'create', text });
  }
  const routing = await routingWrite(root, routingSection(proposal, say));
  if (typeof routing === 'string') result.kept.push(routing);
  else result.writes.unshift(routing);
  for (const { file } of result.writes) await refuseUnfit(root, file);
  return result;
}

/** A registry chooses where a domain's documents go, and must not be able to have anything else written. */
async function refuseUnfit(root: string, file: string): Promise<void> {
  await refuseOutside(root, file);
  if (file !== ECW_FILE && (!/\.md$/i.test(file) || /(^|\/)\.git\//i.test(file)))
    throw new FileError(file, 'is no place for a knowledge file. Name a Markdown file in ecw.yml or the registry.');
}

/** The name of the file that has a routing table, or else how to add one. */
async function routingWrite(root: string, text: string): Promise<Write | string> {
  for (const file of ROUTING_FILES) {
    const page = await readPage(root, file);
    if (page && routingTablesOf(page).length) return file;
  }
  const [file] = ROUTING_FILES;
  if (!(await exists(root, file))) return { file, action: 'create', text };
  const real = await resolveInside(root, file);
  if (real === undefined)
    throw new FileError(file, 'is a link that leads nowhere, or out of the repository. Make it a file.');
  // A trial, since its encoding may be unable to hold the table.
  edited(file, await readFile(real), (before) => withAddition(before, text));
  return { file, action: 'append', text };
}

/** Returns the files that it wrote. One that has appeared since the preview is left alone. */
export async function applyWrites(root: string, writes: Write[]): Promise<string[]> {
  const written: string[] = [];
  for (const { file, action, text } of writes) {
    if (action === 'append')
      await rewrite(root, file, (before) => (before.includes(text) ? before : withAddition(before, text)));
    else if (await exists(root, file)) continue;
    else await writeInside(root, file, text);
    written.push(file);
  }
  return written;
}
