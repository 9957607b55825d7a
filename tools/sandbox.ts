import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import which from 'which';
import { pinnedClaude } from './pinned-clis';

export const DUMMY_KEY = 'sk-scripted-no-account-0000000000';

export type Environment = Record<string, string>;

/**
 * An environment built from nothing, with a HOME of its own under `folder`. No agent CLI can be found in it, and
 * nothing of the user's accounts is in reach.
 */
export function emptyEnvironment(folder: string): Environment {
  const [home, temporary, bin] = ['home', 'tmp', 'bin'].map((name) => path.join(folder, name)) as [
    string,
    string,
    string,
  ];
  for (const made of [home, temporary, bin]) mkdirSync(made, { recursive: true });
  const absent = (agent: string): [string, string] => [
    `PLUMBLINE_${agent.toUpperCase()}`,
    path.join(bin, `no-${agent}`),
  ];
  return {
    ...systemVariables(bin, home, temporary),
    HOME: home,
    GIT_CONFIG_NOSYSTEM: '1',
    PLUMBLINE_SYSTEM_FOLDERS: '',
    PLUMBLINE_OUTAGE_SECONDS: '0',
    ...Object.fromEntries(['claude', 'gemini', 'qwen', 'codex', 'gh'].map(absent)),
  };
}

function systemVariables(bin: string, home: string, temporary: string): Environment {
  const programs = [process.execPath, which.sync('git')];
  if (process.platform === 'win32') {
    const SystemRoot = process.env.SystemRoot ?? 'C:\\Windows';
    const PATH = [...programs.map((program) => path.dirname(program)), path.join(SystemRoot, 'System32')].join(';');
    return { PATH, SystemRoot, USERPROFILE: home, APPDATA: home, TEMP: temporary, TMP: temporary };
  }
  // Links, because the folder that holds node may hold the user's own claude too.
  for (const program of programs) symlinkSync(program, path.join(bin, path.basename(program)));
  return { PATH: `${bin}:/usr/bin:/bin`, TMPDIR: temporary, LANG: 'C.UTF-8', SHELL: '/bin/sh' };
}

/** Points the pinned Claude CLI at a model server. `trusted` is a folder that its interactive mode opens unasked. */
export function withClaude(env: Environment, url: string, trusted?: string): Environment {
  const state = {
    hasCompletedOnboarding: true,
    customApiKeyResponses: { approved: [DUMMY_KEY.slice(-20)], rejected: [] },
    projects: trusted ? { [trusted]: { hasTrustDialogAccepted: true } } : {},
  };
  writeFileSync(path.join(env.HOME!, '.claude.json'), JSON.stringify(state));
  return {
    ...env,
    PLUMBLINE_CLAUDE: pinnedClaude(),
    ANTHROPIC_API_KEY: DUMMY_KEY,
    ANTHROPIC_BASE_URL: url,
    CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
    CLAUDE_CODE_DISABLE_OFFICIAL_MARKETPLACE_AUTOINSTALL: '1',
    DISABLE_AUTOUPDATER: '1',
    DISABLE_ERROR_REPORTING: '1',
    DISABLE_TELEMETRY: '1',
  };
}
