import { groupBy } from '../../collections';
import { messageOf } from '../../errors';
import { readChange, type Range } from '../../git/change';
import { currentBranch, defaultBase } from '../../git/history';
import { resolveRange, type Scope } from '../../git/scope';
import { SKIP_REASONS } from '../../git/skip-rules';
import { count } from '../../text/format';
import { oneLine } from '../../text/plain';
import { beginEcwSession, currentEcwSession, updateEcwSession } from '../ecw-session';
import { isTest, languageOf } from '../imports/sources';
import { readKnowledge, requireDomains } from '../knowledge';
import { sayIn } from '../language';
import { domainsOfFiles, ownership } from '../mapping';
import type { Knowledge, Tables } from '../model';
import { searchPattern } from '../pattern';
import { writeInside } from '../rewrite';
import { TABLE_FILES } from '../tables';
import { changedLinesOf, ownerName, type ChangedLines } from './changed-lines';
import { checkCode } from './code-check';
import type { Impact } from './model';
import { reachOf } from './reach';
import { impactReport } from './report';
import { MAX_IMPORTERS } from './users';

export type { Impact };

const REPORT_FILE = 'biz-impact-report.md';
const MAX_HITS = 200;

/** What a change reaches beyond its own files. Writes the report into the ECW session, and calls no agent. */
export async function analyseImpact(root: string, scope: Scope): Promise<Impact> {
  const knowledge = await readKnowledge(root);
  requireDomains(knowledge);
  const range = await codeRange(root, scope, knowledge);
  const change = await readChange(root, range);
  const skipped = change.skipped.filter(({ reason }) => reason !== SKIP_REASONS.own);
  const ownerOf = ownership(knowledge);
  const all = change.files.map((file) => changedLinesOf(file, ownerOf(file.file)));
  // A file that moves out of a domain changes that domain too. No other domain depends on a test.
  const edits = all
    .flatMap((edit) => (edit.renamedFrom ? [edit, { ...edit, owner: ownerOf(edit.renamedFrom) }] : edit))
    .filter(({ file }) => !isTest(file));
  const { callers, deadEnds, isCut, ...checked } = await checkCode(root, range, knowledge, edits);
  const { hits, stopped, cut } = scan(
    knowledge,
    all.filter(({ file }) => !isTest(file) && !file.endsWith('.md')),
  );

  const files = all.map(({ file }) => file);
  const moved = all.flatMap(({ renamedFrom, owner }) =>
    renamedFrom && ownerName(ownerOf(renamedFrom)) !== ownerName(owner) ? renamedFrom : [],
  );
  const byDomain = domainsOfFiles(knowledge, [...files, ...moved]);
  const byLayer = groupBy(all, ({ owner }) => (owner?.kind === 'layer' ? owner.layer : undefined));
  const reasons = [
    ...stopped,
    ...(isCut ? [`Imports: only the first ${count(MAX_IMPORTERS, 'file')} that may hold one were read.`] : []),
  ];
  const impact: Impact = {
    outcome: reasons.length ? 'incomplete' : 'passed',
    reasons,
    label: range.label,
    outputLanguage: knowledge.config.outputLanguage,
    domains: knowledge.domains.flatMap(({ id, name }) =>
      byDomain.has(id) ? { id, name, files: byDomain.get(id)! } : [],
    ),
    layers: [...byLayer].flatMap(([layer, some]) => (layer ? { layer, files: some.map(({ file }) => file) } : [])),
    ...reachOf(knowledge, edits, callers),
    hits,
    ...checked,
    coverage: {
      files: files.length,
      unmapped: all.flatMap(({ file, owner }) => (owner ? [] : file)),
      skipped,
      notChecked: [...gapsOf(knowledge, edits), ...cut, ...reasons],
      notFollowed: deadEnds,
    },
    problems: knowledge.problems,
  };
  return files.length || skipped.length ? save(root, impact) : impact;
}

/** Knowledge files are no part of a change. With only those uncommitted, as after init, the branch is what is meant. */
async function codeRange(root: string, scope: Scope, knowledge: Knowledge): Promise<Range> {
  const range = await resolveRange(root, scope);
  const places = ['CLAUDE.md', ...Object.values(knowledge.config.paths)];
  const isKnowledge = (file: string): boolean =>
    file.startsWith('.claude/') || (file.endsWith('.md') && places.some((place) => `${file}/`.startsWith(`${place}/`)));
  const changes = range.changes.filter(({ file }) => !isKnowledge(file));
  if (changes.length || !range.changes.length || scope.kind !== 'default') return { ...range, changes };
  const ref = scope.base ?? (await defaultBase(root));
  return ref && ref !== (await currentBranch(root))
    ? codeRange(root, { kind: 'base', ref }, knowledge)
    : { ...range, changes };
}

function scan(
  { config }: Knowledge,
  edits: ChangedLines[],
): { hits: Impact['hits']; stopped: string[]; cut: string[] } {
  const hits: Impact['hits'] = [];
  const stopped: string[] = [];
  const cut: string[] = [];
  for (const [pattern, expression] of Object.entries(config.scanPatterns)) {
    for (const side of ['added', 'removed'] as const) {
      const search = searchPattern(
        expression,
        edits.map((edit) => [edit.file, edit[side]]),
        MAX_HITS,
      );
      if (search.kind !== 'done') {
        stopped.push(`scan_patterns.${pattern}: ${search.message}`);
        break;
      }
      if (search.hits.length === MAX_HITS)
        cut.push(`scan_patterns.${pattern}: only the first ${MAX_HITS} ${side} lines that match are listed.`);
      const lines = search.hits.filter(({ text }) => text.trim());
      hits.push(
        ...lines.map((hit) => ({ ...hit, text: oneLine(hit.text, 120), pattern, isRemoved: side === 'removed' })),
      );
    }
  }
  return { hits, stopped, cut };
}

function gapsOf(knowledge: Knowledge, edits: ChangedLines[]): string[] {
  const say = sayIn(knowledge.config);
  const subjects: Record<keyof Tables, string> = {
    calls: say('Calls other than imports, and the second hop', '导入以外的调用及第二跳'),
    sharedResources: say('Shared resources', '共享资源'),
    topics: say('Topics', '消息主题'),
    externalSystems: say('External systems', '外部系统'),
    paths: say('End-to-end paths', '端到端链路'),
  };
  const missing = (Object.keys(subjects) as (keyof Tables)[]).filter((table) => !knowledge[table]);
  const unread = edits.filter(({ file, owner }) => owner && !languageOf(file) && !file.endsWith('.md')).length;
  const { length: mistakes } = knowledge.problems;
  return [
    ...missing.map((table) =>
      say(`${subjects[table]}: there is no ${TABLE_FILES[table]}.`, `${subjects[table]}：缺少 ${TABLE_FILES[table]}。`),
    ),
    !Object.keys(knowledge.config.scanPatterns).length &&
      say('Patterns: ecw.yml has no scan_patterns.', '模式扫描：ecw.yml 未配置 scan_patterns。'),
    unread > 0 &&
      say(
        `Who uses ${count(unread, 'changed file')} in a language whose imports are not read, except by the name of a class.`,
        `${unread} 个文件的使用方：不支持解析其语言的导入，仅按类名查找。`,
      ),
    mistakes > 0 &&
      say(
        `Whatever ${count(mistakes, 'mistake')} in the knowledge files may hide.`,
        `知识文件有 ${mistakes} 处错误，相关内容可能遗漏。`,
      ),
  ].flatMap((gap) => gap || []);
}

async function save(root: string, impact: Impact): Promise<Impact> {
  let report: string | undefined;
  try {
    const session =
      (await currentEcwSession(root)) ?? (await beginEcwSession(root, { domains: impact.domains.map(({ id }) => id) }));
    await writeInside(root, `${session.folder}/${REPORT_FILE}`, impactReport(impact, session.folder));
    report = `${session.folder}/${REPORT_FILE}`;
    // Asked for in the middle of other work, it leaves that work's phase and next step alone.
    if (/impact/i.test(session.next ?? 'impact'))
      await updateEcwSession(root, session, { phase: 'biz-impact-complete', next: 'none' });
    return { ...impact, report };
  } catch (error) {
    const reason = `The report could not be saved with its session. ${messageOf(error)}`;
    return { ...impact, report, outcome: 'incomplete', reasons: [...impact.reasons, reason] };
  }
}
