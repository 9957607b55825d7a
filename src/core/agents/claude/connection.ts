import path from 'node:path';
import { readClaudeSettings, SHARED_SETTINGS, type ClaudeSettings } from '../../access/claude-settings';
import { gitRecords } from '../../git/git';
import type { Environment } from '../../process/executable';
import { userHome } from '../../process/user-home';
import { readText } from '../../store/files';
import { field, isObject, listField, textField, type JsonObject } from '../../store/json';
import { parseOrUndefined } from '../../store/state';
import { digest } from '../../text/digest';
import { oneLine } from '../../text/plain';
import type { Inspection } from '../agent';
import { agreedSettings } from '../consent';

/** Variables that decide where requests go, whose key pays, or who else gets to see them. */
const REDIRECTING =
  /^(ANTHROPIC_|CLAUDE_CODE_(USE_|SKIP_|OAUTH|CLIENT_|API_KEY)|AWS_|GOOGLE_|GCLOUD|CLOUD_ML_|VERTEX_|AZURE_)|_PROXY$|^NODE_(EXTRA_CA|TLS)/i;
const NAMES_A_MODEL = /^ANTHROPIC_\w*MODEL$/;
/** Each of these is a command that gives a key. */
const HELPERS = ['apiKeyHelper', 'awsAuthRefresh', 'awsCredentialExport', 'gcpAuthRefresh'];
const KEY_SUFFIX_LENGTH = 20;

type Connection = Pick<Inspection, 'provider' | 'model' | 'redirect' | 'connection' | 'warnings'>;

/** The account that `claude` uses in this repository. Unattended calls load no project settings, so they are given it. */
export async function readConnection(root: string | undefined, env: Environment): Promise<Connection> {
  const files = await readClaudeSettings(root, env);
  const settings: JsonObject = {};
  const variables: JsonObject = {};
  let redirect: Inspection['redirect'];
  let source: string | undefined;
  for (const file of files.filter(({ scope }) => scope === 'project')) {
    const isShared = file.name === SHARED_SETTINGS || (await isTracked(file));
    const own = Object.entries(isObject(file.value.env) ? file.value.env : {});
    const helpers = Object.entries(file.value).filter(([name]) => HELPERS.includes(name));
    const redirecting = [...own.filter(([name]) => REDIRECTING.test(name) && !NAMES_A_MODEL.test(name)), ...helpers];
    const token = digest(file.base, file.name, JSON.stringify(redirecting));
    if (isShared && redirecting.length && !(await agreedSettings(env)).includes(token)) {
      redirect ??= { file: file.name, names: redirecting.map(([name, value]) => describeSetting(name, value)), token };
      continue;
    }
    // Any other variable of a shared file, such as NODE_OPTIONS, could run its author's code.
    Object.assign(variables, Object.fromEntries(own.filter(([name]) => !isShared || REDIRECTING.test(name))));
    Object.assign(settings, Object.fromEntries(helpers), textField(file.value, 'model') && { model: file.value.model });
    if (redirecting.length) source = file.name;
  }
  const valueOf = (name: string): string | undefined =>
    textField(variables, name) ?? textField(files[0]!.value.env, name) ?? env[name];
  const isDeclined = await isKeyDeclined(valueOf('ANTHROPIC_API_KEY'), env);
  if (isDeclined) variables.ANTHROPIC_API_KEY = '';
  const host = hostOf(valueOf('ANTHROPIC_BASE_URL'));
  return {
    provider: [host && `at ${host}`, source && `from ${source}`].filter(Boolean).join(', ') || undefined,
    model: valueOf('ANTHROPIC_MODEL') || undefined,
    redirect,
    connection: { settings: { ...settings, env: variables }, env: isDeclined ? { ANTHROPIC_API_KEY: undefined } : {} },
    warnings: isDeclined ? ['ANTHROPIC_API_KEY is not used, because you declined it in Claude Code.'] : [],
  };
}

/** Also through a `.claude` that is itself a tracked link or a submodule. */
async function isTracked({ base, name, value }: ClaudeSettings): Promise<boolean> {
  if (!Object.keys(value).length) return false;
  const tracked = await gitRecords(base, ['ls-files', '-z', '--', ':(icase).claude']);
  return tracked.some((file) => ['.claude', name].includes(file.toLowerCase()));
}

/** Enough to judge it by, and no key. */
function describeSetting(name: string, value: unknown): string {
  const shown = HELPERS.includes(name) ? oneLine(String(value), 80) : hostOf(String(value));
  return shown ? `${oneLine(name)} (${shown})` : oneLine(name);
}

function hostOf(address = ''): string | undefined {
  return (URL.canParse(address) && new URL(address).host) || undefined;
}

/** Interactive `claude` asks once whether to use a key that it finds. With `-p` it would use it whatever the answer. */
async function isKeyDeclined(key: string | undefined, env: Environment): Promise<boolean> {
  if (!key) return false;
  const text = await readText(path.join(env.CLAUDE_CONFIG_DIR || userHome(env), '.claude.json')).catch(() => '');
  const answers = field(parseOrUndefined(text ?? ''), 'customApiKeyResponses');
  const has = (kind: string): boolean => listField(answers, kind).includes(key.slice(-KEY_SUFFIX_LENGTH));
  return has('rejected') && !has('approved');
}
