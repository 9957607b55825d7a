import { Option, type Command } from 'commander';
import { InputError } from '../../core/errors';
import { loadCatalog } from '../../core/findings/catalog';
import { EXPORT_FORMATS, exportFindings, toJson, type ExportFormat } from '../../core/findings/exchange/export';
import { importFindings } from '../../core/findings/exchange/import';
import { TIERS, type Tier } from '../../core/findings/severity';
import { listFindings } from '../../core/findings/terminal-output';
import { describeOpen, isUnresolved } from '../../core/findings/view';
import { workingSource } from '../../core/git/source';
import { REVIEW_FILE } from '../../core/rules/formats';
import { addNeverReport, neverReportLine } from '../../core/rules/never-report';
import { capitalize, count } from '../../core/text/format';
import { paragraphs } from '../../core/text/markdown';
import { dismissFindings } from '../../core/verify/finding-actions';
import { answerWith, currentRepository, escapeControls, EXIT, styleFor, type Reply } from '../reply';
import { wrapFor } from '../wrapping';

export function addFindings(program: Command): void {
  answerWith(
    program
      .command('findings')
      .description("list open and outdated findings, at today's lines")
      .option('--all', 'also the fixed, dismissed and refuted ones')
      .addOption(new Option('--tier <tier>', 'only these').choices(TIERS))
      .addOption(new Option('--format <format>', 'export them instead').choices(EXPORT_FORMATS)),
    listAll,
  );
  answerWith(
    program
      .command('import')
      .description('add findings from CCW dimension files, fix exports or SARIF')
      .argument('<file...>', 'JSON or SARIF files'),
    importFiles,
  );
  answerWith(
    program
      .command('dismiss')
      .description('close findings, and tell later reviewers; a must-fix needs a reason')
      .argument('<id...>', 'as "plumbline findings" lists them')
      .option('--reason <text>', 'why')
      .option('--never', `also tell the team's reviews, in ${REVIEW_FILE}, not to report this kind`),
    (ids: string[], { reason = '', never }: { reason?: string; never?: boolean }) => rule(ids, reason, never),
  );
  answerWith(
    program
      .command('reopen')
      .description('open dismissed, refuted or fixed findings again')
      .argument('<id...>', 'as "plumbline findings" lists them'),
    (ids: string[]) => rule(ids, undefined),
  );
}

async function listAll({
  all,
  tier,
  format,
  json,
}: {
  all?: boolean;
  tier?: Tier;
  format?: ExportFormat;
  json?: boolean;
}): Promise<Reply> {
  if (json && format === 'markdown') throw new InputError('Give either --json or --format markdown.');
  const root = await currentRepository();
  const { findings: every, problems } = await loadCatalog(workingSource(root));
  const open = every.filter(isUnresolved);
  const findings = (all ? every : open).filter((finding) => finding.tier === (tier ?? finding.tier));
  if (format) {
    const text = exportFindings(findings, format);
    return {
      text: format === 'markdown' ? text : escapeControls(text),
      json: json ? (JSON.parse(text) as object) : {},
      problems,
    };
  }
  const hidden = all ? 0 : every.length - open.length;
  const total = `${capitalize(describeOpen(open))}.${hidden ? ` --all also lists ${hidden} closed.` : ''}`;
  return {
    text: wrapFor(
      process.stdout,
      paragraphs(
        listFindings(findings, { ...styleFor(root), minorHint: all || tier ? undefined : '--tier minor lists them.' }),
        total,
      ),
    ),
    json: { findings: findings.map(toJson), problems },
    problems,
  };
}

async function importFiles(files: string[]): Promise<Reply> {
  const root = await currentRepository();
  const { findings, reports, problems } = await importFindings(root, files);
  const unlocated = findings.filter(({ line }) => line === null).length;
  return {
    code: problems.length ? EXIT.usage : EXIT.passed,
    text: `Imported ${count(reports, 'report')} as ${count(findings.length, 'finding')}${unlocated ? `, ${unlocated} of them unlocated` : ''}.`,
    json: { findings: findings.map(toJson), problems },
    problems,
  };
}

async function rule(ids: string[], reason: string | undefined, never = false): Promise<Reply> {
  const root = await currentRepository();
  await dismissFindings(workingSource(root), ids, reason);
  const findings = (await loadCatalog(workingSource(root))).findings.filter(({ sources }) =>
    sources.some((id) => ids.includes(id)),
  );
  const file =
    never &&
    (await addNeverReport(
      root,
      findings.map((finding) => neverReportLine(finding, reason)),
    ));
  return {
    text: paragraphs(
      listFindings(findings, styleFor(root)),
      file && `Added to ${file}. Edit the wording if you like, and commit it.`,
    ),
    json: { findings: findings.map(toJson) },
  };
}
