import path from 'node:path';
import { keepOutOfGit } from '../config/report-folders';
import { FileError } from '../errors';
import type { RunRecord } from '../runs/record';
import { listFolder, MEGABYTE, readInside } from '../store/files';
import { ECW_FOLDER, resolveInside } from '../store/paths';
import { withStateLock } from '../store/state';
import { formatDuration, formatTokens } from '../text/format';
import { oneLine } from '../text/plain';
import { isBlank, listOf, withoutNote } from './columns';
import { BULLETS } from './ecw-session-formats/bullets';
import type { Generation, Key, LedgerRow, Value } from './ecw-session-formats/fields';
import { faultyLineOf, JSON_STATE } from './ecw-session-formats/json';
import { hasYamlBlocks, YAML_BLOCKS } from './ecw-session-formats/yaml-blocks';
import { localTime } from './local-time';
import { rewrite, writeInside } from './rewrite';
import { RISKS, type Risk } from './risk';

export const ECW_SESSIONS_FOLDER = `${ECW_FOLDER}/session-data`;
const SINGLE_FILE = `${ECW_FOLDER}/session-state.md`;

export interface EcwSession {
  id: string;
  /** Where its reports go, from the repository root. */
  folder: string;
  /** Its state file. */
  file: string;
  risk?: Risk;
  domains: string[];
  autoContinue: boolean;
  baselineCommit?: string;
  next?: string;
}

export interface SessionChanges {
  mode?: 'analysis' | 'planning' | 'implementation' | 'verification';
  phase?: string;
  next?: string;
  risk?: Risk;
  domains?: string[];
  ledger?: RunRecord;
}

interface State {
  folder: string;
  file: string;
  text: string;
}

/** The last session by name, unless it has ended. Throws a FileError when its state cannot be read. */
export async function currentEcwSession(root: string): Promise<EcwSession | undefined> {
  const state = await latestState(root);
  return state && sessionOf(state);
}

/** Makes a new session the current one, in the generation of the project's latest. */
export function beginEcwSession(
  root: string,
  { risk, domains = [] }: Pick<SessionChanges, 'risk' | 'domains'> = {},
): Promise<EcwSession> {
  return withStateLock(root, async () => {
    const latest = await latestState(root);
    const generation = latest ? generationOf(latest) : BULLETS;
    const id = nextId((await sessionIds(root)).at(-1));
    const folder = `${ECW_SESSIONS_FOLDER}/${id}`;
    const text = withFields(generation, generation.empty, {
      risk_level: risk ?? 'TBD',
      domains,
      mode: domains.length > 1 ? 'cross-domain' : 'single-domain',
      routing: generation === BULLETS ? undefined : [],
      current_phase: generation === JSON_STATE ? 'risk-assessment-complete' : 'phase1-complete',
      created: localTime(),
      workflow_id: id,
      auto_continue: false,
      next: 'TBD',
    });
    await keepOutOfGit(root, folder, [ECW_SESSIONS_FOLDER]);
    const file = `${folder}/${generation.fileName}`;
    await writeInside(root, file, text);
    return sessionOf({ folder, file, text })!;
  });
}

/** Changes the given fields and no other byte. Each agent step of `ledger` gets one row, however often it is given. */
export function updateEcwSession(root: string, { file }: EcwSession, changes: SessionChanges): Promise<void> {
  const { mode, phase, next, risk, domains, ledger } = changes;
  const fields = { risk_level: risk, domains, current_phase: phase, next, working_mode: mode };
  return withStateLock(root, () =>
    rewrite(root, file, (text) => {
      const generation = generationOf({ file, text });
      const start = text.trim() ? text : generation.empty;
      refuseDamaged({ file, text: start });
      return ledgerRows(ledger).reduce(
        (now, row) => generation.record(now, row),
        withFields(generation, start, fields),
      );
    }),
  );
}

function withFields(generation: Generation, text: string, fields: Partial<Record<Key, Value>>): string {
  return (Object.entries(fields) as [Key, Value | undefined][]).reduce(
    (now, [key, value]) =>
      value === undefined ? now : generation.set(now, key, typeof value === 'string' ? oneLine(value) : value),
    text,
  );
}

function ledgerRows(run: RunRecord | undefined): LedgerRow[] {
  return (run?.steps ?? [])
    .filter(({ state, agent }) => agent && (state === 'done' || state === 'failed'))
    .map(({ name, agent, model, spend, startedAt, durationMs, reused }) => ({
      phase: run!.id,
      agent: oneLine(name),
      type: agent!,
      model: oneLine(model ?? 'default'),
      scale: reused ? 'reused' : formatTokens(spend.inputTokens + spend.outputTokens),
      started: localTime(new Date(startedAt ?? run!.startedAt)).slice(-5),
      duration: formatDuration(durationMs ?? 0),
    }));
}

async function sessionIds(root: string): Promise<string[]> {
  const ids: string[] = [];
  for (const name of (await listFolder(path.join(root, ECW_SESSIONS_FOLDER))).sort())
    if (/^\d/.test(name) || (await stateFileIn(root, `${ECW_SESSIONS_FOLDER}/${name}`))) ids.push(name);
  return ids;
}

/** The current session is the last by name, so a new id must sort after all others, whatever the clock says. */
function nextId(last = ''): string {
  const id = localTime().replace(/[-:]/g, '').replace(' ', '-');
  if (id > last) return id;
  const [, day, serial] = /^(.*-)(?!ffff)([\da-f]{4})$/.exec(last) ?? [];
  return day && serial ? day + (parseInt(serial, 16) + 1).toString(16).padStart(4, '0') : `${last}-0001`;
}

async function stateFileIn(root: string, folder: string): Promise<string | undefined> {
  for (const { fileName } of [JSON_STATE, BULLETS])
    if (await resolveInside(root, `${folder}/${fileName}`)) return `${folder}/${fileName}`;
  return undefined;
}

async function latestState(root: string): Promise<State | undefined> {
  const read = async (folder: string, file: string): Promise<State | undefined> => {
    const text = await readInside(root, file, 5 * MEGABYTE);
    return text === undefined ? undefined : { folder, file, text: text.replace(/\r\n?/g, '\n') };
  };
  for (const id of (await sessionIds(root)).reverse()) {
    const file = await stateFileIn(root, `${ECW_SESSIONS_FOLDER}/${id}`);
    if (file) return read(`${ECW_SESSIONS_FOLDER}/${id}`, file);
  }
  return read(ECW_SESSIONS_FOLDER, SINGLE_FILE);
}

function generationOf({ file, text }: Omit<State, 'folder'>): Generation {
  if (file.endsWith('.json')) return JSON_STATE;
  return hasYamlBlocks(text) ? YAML_BLOCKS : BULLETS;
}

function refuseDamaged({ file, text }: Omit<State, 'folder'>): void {
  const line = file.endsWith('.json') ? faultyLineOf(text) : undefined;
  if (line) throw new FileError(file, 'is not a JSON object. Fix it, or move it away to start without it.', line);
}

function sessionOf(state: State): EcwSession | undefined {
  refuseDamaged(state);
  const { folder, file, text } = state;
  const generation = generationOf(state);
  const field = (key: Key): string => {
    const value = [generation.get(text, key) ?? []].flat().map(String).join(', ').trim();
    return isBlank(value) || value === 'null' ? '' : value;
  };
  const statuses = [field('status'), field('session_status'), BULLETS.get(text, 'status')];
  if (statuses.some((status) => /^ended/i.test(String(status)))) return undefined;
  return {
    id: file === SINGLE_FILE ? field('workflow_id') || 'session' : path.posix.basename(folder),
    folder,
    file,
    risk: RISKS.find((risk) => field('risk_level').toUpperCase().startsWith(risk)),
    domains: listOf(withoutNote(field('domains')).replace(/[[\]]/g, '').toLowerCase()),
    autoContinue: /^(yes|true|on|是)/i.test(field('auto_continue')),
    baselineCommit: /^[\da-f]{7,64}\b/i.exec(field('baseline_commit'))?.[0],
    next: field('next') || undefined,
  };
}
