import path from 'node:path';
import { unique } from '../collections';
import { isSecret, skipReasonByContent, SKIP_REASONS } from '../git/skip-rules';
import { MEGABYTE, readText } from '../store/files';
import { resolveInside } from '../store/paths';
import { splitLines } from '../text/lines';
import { DOCUMENT_KINDS, type DocumentKind, type Domain } from './model';

export const DOCUMENT_FILES: Record<DocumentKind, string> = {
  index: '00-index.md',
  'business-rules': 'business-rules.md',
  'data-model': 'data-model.md',
};

export interface DomainDocuments {
  documents: { kind: DocumentKind; file: string; text: string }[];
  /** Also those that are empty or cannot be read. */
  missing: { kind: DocumentKind; file: string }[];
}

/** Each document is looked for where the registry says, then under its usual name, with and without `common/`. */
export async function readDomainDocuments(
  root: string,
  domain: Pick<Domain, 'knowledgeRoot' | 'documents'>,
): Promise<DomainDocuments> {
  const result: DomainDocuments = { documents: [], missing: [] };
  for (const kind of DOCUMENT_KINDS) {
    const named = domain.documents[kind];
    const names = [named ?? [], DOCUMENT_FILES[kind], `common/${DOCUMENT_FILES[kind]}`].flat();
    const files = unique(
      names.map((name) =>
        name.startsWith(`${domain.knowledgeRoot}/`) ? name : path.posix.join(domain.knowledgeRoot, name),
      ),
    );
    const texts = await Promise.all(files.map((file) => readDocument(root, file).catch(() => undefined)));
    const at = texts.findIndex((text) => text?.trim());
    if (at === -1) result.missing.push({ kind, file: files[0]! });
    else result.documents.push({ kind, file: files[at]!, text: `${splitLines(texts[at]!).join('\n')}\n` });
  }
  return result;
}

/** These go to an agent, and a registry or a link can name any file of the repository. */
async function readDocument(root: string, file: string): Promise<string | undefined> {
  const real = await resolveInside(root, file);
  if (real === undefined || isSecret(path.basename(real)) || !/\.(md|markdown|mdx|txt|rst|adoc)$/i.test(real))
    return undefined;
  const text = await readText(real, MEGABYTE);
  return text && skipReasonByContent(text) === SKIP_REASONS.secret ? undefined : text;
}
