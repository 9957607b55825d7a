import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { pinnedCodex, pinnedGemini, pinnedQwen, type QwenRelease } from './pinned-clis';
import { pinnedNode } from './pinned-node';
import { DUMMY_KEY, type Environment } from './sandbox';

const QUIET = {
  privacy: { usageStatisticsEnabled: false },
  general: { enableAutoUpdate: false, enableAutoUpdateNotification: false },
  telemetry: { enabled: false },
};

function writeInHome(env: Environment, file: string, text: string): void {
  const target = path.join(env.HOME!, file);
  mkdirSync(path.dirname(target), { recursive: true });
  writeFileSync(target, text);
}

/** Points the pinned Gemini CLI at a model server. */
export function withGemini(env: Environment, url: string): Environment {
  const settings = { ...QUIET, security: { auth: { selectedType: 'gemini-api-key' } } };
  writeInHome(env, '.gemini/settings.json', JSON.stringify(settings));
  return {
    ...env,
    PLUMBLINE_GEMINI: pinnedGemini(),
    GEMINI_API_KEY: DUMMY_KEY,
    GOOGLE_GEMINI_BASE_URL: url,
    // Left to choose, it first asks a small model which one to use.
    GEMINI_MODEL: 'scripted',
  };
}

/** Points a pinned Qwen Code at a model server. The new one also puts a newer Node first on PATH. */
export function withQwen(env: Environment, url: string, release: QwenRelease = 'old'): Environment {
  const settings = { ...QUIET, security: { auth: { selectedType: 'openai' } } };
  writeInHome(env, '.qwen/settings.json', JSON.stringify(settings));
  return {
    ...env,
    PATH: [...(release === 'new' ? [pinnedNode().bin] : []), env.PATH].join(path.delimiter),
    PLUMBLINE_QWEN: pinnedQwen(release),
    OPENAI_API_KEY: DUMMY_KEY,
    OPENAI_BASE_URL: `${url}/v1`,
    OPENAI_MODEL: 'scripted',
    QWEN_USAGE_STATISTICS_ENABLED: 'false',
  };
}

/** Points the pinned Codex CLI at a model server. */
export function withCodex(env: Environment, url: string): Environment {
  const config = [
    'model = "scripted"',
    'model_provider = "scripted"',
    'check_for_update_on_startup = false',
    'analytics.enabled = false',
    'feedback.enabled = false',
    'otel.metrics_exporter = "none"',
    'features.plugins = false',
    'features.apps = false',
    `model_providers.scripted = { name = "scripted", base_url = "${url}/v1", env_key = "SCRIPTED_KEY", wire_api = "responses" }`,
  ];
  writeInHome(env, '.codex/config.toml', `${config.join('\n')}\n`);
  return { ...env, PLUMBLINE_CODEX: pinnedCodex(), SCRIPTED_KEY: DUMMY_KEY };
}
