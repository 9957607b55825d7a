import path from 'node:path';
import type { Environment, Executable } from '../../process/executable';
import { runProcess } from '../../process/run-process';
import { userHome } from '../../process/user-home';
import { parseOrUndefined } from '../../store/state';
import { digest } from '../../text/digest';
import type { Agent, Answer, Call, Inspection } from '../agent';
import { probeVersion, withFiles } from '../cli-process';
import { maySearch } from '../denied-files';
import { askForJson } from '../json-reply';
import { openingPrompt } from '../opening-prompt';
import { signInFromSettings } from '../sign-in';
import { prepareStartFolder, systemPrompt, withoutMentions } from '../start-folder';
import { warnIfUntested } from '../version';
import { geminiPolicy, POLICY_NAME, toolsFor } from './policy';
import { GEMINI, GeminiStream } from './stream';

const POLICY = `.gemini/${POLICY_NAME}`;

const ENV = {
  // It is the start folder that is trusted, so that our settings there apply.
  GEMINI_CLI_TRUST_WORKSPACE: 'true',
  GEMINI_CLI_IDE_WORKSPACE_PATH: undefined,
  // Otherwise it starts a second copy of itself, only to raise its memory limit.
  GEMINI_CLI_NO_RELAUNCH: 'true',
  // Its container is for commands, which it is not given, and would hide our files from it.
  GEMINI_SANDBOX: 'false',
  GEMINI_WRITE_SYSTEM_MD: undefined,
  NO_BROWSER: 'true',
  GIT_OPTIONAL_LOCKS: '0',
};

const SIGN_IN_METHODS = {
  'gemini-api-key': ['GEMINI_API_KEY'],
  'vertex-ai': ['GOOGLE_API_KEY', 'GOOGLE_GENAI_USE_VERTEXAI'],
  'oauth-personal': ['GOOGLE_GENAI_USE_GCA'],
  'compute-default-credentials': ['CLOUD_SHELL', 'GEMINI_CLI_USE_COMPUTE_ADC'],
  gateway: ['GOOGLE_GEMINI_BASE_URL'],
};

function userFolder(env: Environment): string {
  return path.join(env.GEMINI_CLI_HOME || userHome(env), '.gemini');
}

function settingsFor({ cwd, access }: Call): object {
  return {
    // The flag for this would split a path at its commas.
    context: { includeDirectories: [cwd], loadMemoryFromIncludeDirectories: false },
    tools: { core: toolsFor(access), discoveryCommand: '' },
    hooksConfig: { enabled: false },
    ide: { enabled: false },
  };
}

async function call(executable: Executable, request: Call): Promise<Answer> {
  const policy = geminiPolicy(request, await maySearch(request));
  // Gemini records every folder that it starts in, so calls that are alike share one.
  const startFolder = await prepareStartFolder(executable.env, `gemini-${digest(request.cwd, policy).slice(0, 12)}`, {
    '.gemini/settings.json': JSON.stringify(settingsFor(request)),
    [POLICY]: policy,
  });
  return withFiles({ 'system.md': systemPrompt(request) }, async (files, folder) => {
    const stream = new GeminiStream(request);
    const ending = await runProcess(executable, {
      args: [
        ...['--output-format', 'stream-json', '--approval-mode', 'default', '--policy', POLICY],
        ...['--extensions', 'none', '--allowed-mcp-server-names', 'none'],
        ...(request.model ? ['--model', request.model] : []),
      ],
      cwd: startFolder,
      // After an error it leaves the whole conversation in its temporary folder.
      env: { ...ENV, GEMINI_SYSTEM_MD: files['system.md'], TMPDIR: folder, TEMP: folder },
      input: withoutMentions(askForJson(request)),
      timeoutMs: request.timeoutMs,
      signal: stream.retryLimit.signal,
      onLine: (line) => stream.read(parseOrUndefined(line)),
      onErrorLine: (line) => stream.readErrorLine(line),
    });
    return stream.answer(ending);
  });
}

async function inspect(executable: Executable): Promise<Inspection> {
  const { env } = executable;
  const version = await probeVersion(GEMINI.label, executable);
  const signIn = await signInFromSettings(env, userFolder(env), SIGN_IN_METHODS);
  return { version, ...signIn, warnings: warnIfUntested(version, '0.72.0') };
}

export const gemini: Agent = {
  id: 'gemini',
  ...GEMINI,
  vendor: 'Google',
  installCommand: 'npm install -g @google/gemini-cli',
  writingTools: ['write_file', 'replace', 'run_shell_command'],
  inspect,
  call,

  interactiveArguments: (brief, prompt) => ['--prompt-interactive', openingPrompt(brief, prompt)],
};
