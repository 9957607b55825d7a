import path from 'node:path';
import { QuickPickItemKind, Uri, window, type QuickPickItem } from 'vscode';
import { unique } from '../../core/collections';
import { currentBranch } from '../../core/git/history';
import { resolveRange } from '../../core/git/scope';
import { isOwnFile } from '../../core/git/skip-rules';
import { riskLabel } from '../../core/knowledge/risk-labels';
import { count } from '../../core/text/format';
import { prepareVerification, type VerifyRequest } from '../../core/verify/prepare-verification';
import type { Depth } from '../../core/verify/rounds';
import { findSpecifications } from '../../core/verify/specifications';
import { listVerifications } from '../../core/verify/verification';
import { literalText } from '../messages';
import type { Repository } from '../workspace/repository';

const MAX_FILES = 12;
const MAX_PLANS = 5;
const MAX_SPECIFICATIONS = 12;
const LIKELY_NAME = /requirement|spec|prd|stor(y|ies)|acceptance|issue|ticket|feature|design|^docs?\/|需求/i;
const UNLIKELY_NAME = /^\.|(^|\/)(node_modules|readme|changelog|licen[cs]e|contributing|claude|agents)\b/i;

const DEPTHS: Record<Depth, string> = {
  P0: 'checks requirements, domain rules, plan and standards',
  P1: 'checks requirements, domain rules and plan',
  P2: 'checks requirements only',
  P3: 'not verified',
  bug: 'is it fixed, with no more than it needs, and is the same fault nearby?',
};

type Choice = QuickPickItem & { choose?: () => Promise<VerifyRequest | undefined> };

const separator = (label: string): Choice => ({ label, kind: QuickPickItemKind.Separator });

export async function pickRequest(repository: Repository): Promise<VerifyRequest | undefined> {
  const chosen = await window.showQuickPick(choicesIn(repository), {
    title: 'Verify Implementation',
    placeHolder: 'What was asked for?',
    matchOnDescription: true,
  });
  return chosen?.choose?.();
}

async function choicesIn(repository: Repository): Promise<Choice[]> {
  const { root, plans, executions, findings } = repository;
  const [usual, earlier, files, branch = null, changed] = await Promise.all([
    prepareVerification(root, {}).catch(() => undefined),
    listVerifications(root),
    findings.source().list(),
    currentBranch(root),
    resolveRange(root, { kind: 'default' }).then(
      ({ changes }) => changes.map(({ file }) => file),
      () => [],
    ),
  ]);
  const specifications = findSpecifications(files, changed, branch).slice(0, MAX_SPECIFICATIONS);
  const offered = new Set(specifications.flatMap((specification) => specification.files));
  const isContinued = earlier.some(({ id }) => id === usual?.id);
  const hasInput = usual && (usual.requirements.length > 0 || usual.plan);
  const active = window.activeTextEditor?.document;
  const documents = unique([
    ...(active?.languageId === 'markdown' && active.uri.scheme === 'file'
      ? [path.relative(root, active.uri.fsPath).replaceAll(path.sep, '/')]
      : []),
    ...files
      .filter((file) => /\.(md|markdown)$/i.test(file) && !isOwnFile(file) && !UNLIKELY_NAME.test(file))
      .filter((file) => !offered.has(file))
      .sort((a, b) => Number(LIKELY_NAME.test(b)) - Number(LIKELY_NAME.test(a))),
  ]).slice(0, MAX_FILES);
  const carriedOut = plans
    .filter(({ source }) => executions.get(source) && source !== usual?.plan?.source)
    .slice(0, MAX_PLANS);
  const found: Choice[] = hasInput
    ? [
        {
          label: `$(${isContinued ? 'refresh' : 'sparkle'}) ${literalText(usual.title, 80)}`,
          description: `${isContinued ? 'verify again' : usual.plan ? 'the plan that was carried out' : 'the collab report'} · ${count(usual.requirements.length, 'requirement')}`,
          choose: async () => (isContinued ? {} : pickDepth({}, usual.depth)),
        },
      ]
    : [];
  return [
    ...found,
    { label: '$(edit) Type the requirements…', choose: typeRequirements },
    { label: '$(folder-opened) Choose a file…', choose: () => browse(root) },
    ...(hasInput
      ? []
      : [
          {
            label: '$(law) Nothing is written down',
            description: 'check only rules and standards',
            choose: async () => ({}),
          },
        ]),
    separator('specifications'),
    ...specifications.map(({ tool, folder }): Choice => ({
      label: `$(checklist) ${literalText(folder)}`,
      description: tool,
      choose: () => pickDepth({ requirementsFile: path.resolve(root, folder) }),
    })),
    separator('documents'),
    ...documents.map((file): Choice => ({
      label: `$(markdown) ${literalText(file)}`,
      choose: () => pickDepth({ requirementsFile: path.resolve(root, file) }),
    })),
    separator('plans'),
    ...carriedOut.map(({ title, source, own }): Choice => ({
      label: `$(tasklist) ${literalText(title, 80)}`,
      choose: () => pickDepth({ plan: source }, own?.risk),
    })),
  ];
}

async function typeRequirements(): Promise<VerifyRequest | undefined> {
  const text = await window.showInputBox({
    title: 'Verify Implementation',
    placeHolder: 'A customer can refund only their own order. A refund is 85% of the total.',
    prompt: 'Each sentence gets its own verdict. For a bug fix, describe the bug.',
    ignoreFocusOut: true,
  });
  return text?.trim() ? pickDepth({ text }) : undefined;
}

async function browse(root: string): Promise<VerifyRequest | undefined> {
  const [uri] =
    (await window.showOpenDialog({ title: 'Requirements or Bug Report', defaultUri: Uri.file(root) })) ?? [];
  return uri && pickDepth({ requirementsFile: uri.fsPath });
}

export async function pickDepth(request: VerifyRequest, rated?: Depth): Promise<VerifyRequest | undefined> {
  const items = (Object.entries(DEPTHS) as [Depth, string][])
    .sort(([a], [b]) => Number(b === rated) - Number(a === rated))
    .flatMap(([depth, description]) => [
      { label: depth === 'bug' ? 'Bug fix' : riskLabel(depth), description, request: { depth } as VerifyRequest },
      ...(depth === 'P1'
        ? [
            {
              label: `${riskLabel(depth)}, with standards`,
              description: 'recommended at P1',
              request: { depth, rounds: [1, 2, 3, 4] } as VerifyRequest,
            },
          ]
        : []),
      ...(depth === 'P2' && rated === 'P2'
        ? [
            {
              label: `${riskLabel(depth)}, skipped`,
              description: 'record that it goes unverified',
              request: { depth, skip: true },
            },
          ]
        : []),
    ]);
  const chosen = await window.showQuickPick(items, {
    title: 'Verify Implementation',
    placeHolder: 'How risky is the change? The higher the risk, the more is checked.',
    matchOnDescription: true,
  });
  return chosen && { ...request, ...chosen.request };
}
