import picomatch from 'picomatch';
import { MEGABYTE } from '../store/files';
import { WORKFLOW_FOLDER } from '../store/paths';

export const MAX_SOURCE_BYTES = 2 * MEGABYTE;

export const SKIP_REASONS = {
  own: "Plumbline's own files",
  secret: 'looks like a secret',
  lock: 'lock file',
  generated: 'generated',
  minified: 'generated or data: its changed lines have over 20,000 characters',
  lfs: 'stored in Git LFS',
  outputs: "only the notebook's outputs or metadata changed",
  merged: 'comes from the branch that is being merged',
  binary: 'binary',
  large: 'larger than 2 MB',
  link: 'symbolic link',
  name: 'its name is not UTF-8',
  nested: 'submodule or nested repository',
  excluded: 'excluded in plumbline.yml',
  mode: 'only its permissions or line ends changed',
} as const;

export interface Skipped {
  file: string;
  reason: string;
}

/** File names that are never sent to an agent, put in a snapshot or open to an agent's own reads. */
export const SECRET_NAMES = [
  ...['.env', '.env.*', '*.env', '.envrc', '.netrc', '.npmrc', '.pypirc', '.pgpass', '.htpasswd', '.git-credentials'],
  ...['*.pem', '*.key', '*.p12', '*.pfx', '*.jks', '*.keystore', '*.ppk', '*.kdbx', '*.tfstate', '*.tfvars'],
  ...['id_rsa', 'id_dsa', 'id_ecdsa', 'id_ed25519', 'credentials.json', 'secrets.json', 'secrets.yml', 'secrets.yaml'],
];

const named = (...names: string[]): ((file: string) => boolean) =>
  picomatch(
    names.map((name) => `**/${name}`),
    { dot: true, nocase: true },
  );

const isTemplate = named('.env.{example,sample,template,dist}');
const hasSecretName = named(...SECRET_NAMES);
const isLock = named(
  '*.lock',
  '*.lockb',
  '*-lock.{json,yaml,yml}',
  '*.lock.{json,hcl}',
  '*.lockfile',
  'npm-shrinkwrap.json',
  'go.sum',
);
const isGenerated = named(
  ...[
    '*.min.{js,css}',
    '*.{js,css}.map',
    '*.pb.{go,cc,h}',
    '*_pb2{,_grpc}.py',
    '*.generated.*',
    '*.g.dart',
    '*.designer.cs',
    '*.snap',
  ],
  '{node_modules,__generated__,__pycache__}/**',
);

/** What collab, verify and impact write down. It is about a change, and no part of it. */
const ECW_RECORDS = /^\.claude\/ecw\/(session-data\/|session-state\.md$|knowledge-ops\/)/;

export function isOwnFile(file: string): boolean {
  return `/${file}`.includes(`/${WORKFLOW_FOLDER}/`) || ECW_RECORDS.test(file);
}

export function isSecret(file: string): boolean {
  return hasSecretName(file) && !isTemplate(file);
}

export function skipReasonByName(file: string): string | undefined {
  if (isOwnFile(file)) return SKIP_REASONS.own;
  if (isSecret(file)) return SKIP_REASONS.secret;
  if (isLock(file)) return SKIP_REASONS.lock;
  return isGenerated(file) ? SKIP_REASONS.generated : undefined;
}

const GENERATED_MARK =
  /^[^\w"'\n]*(@generated(?![/\w-])|(code |this file (is|was) )?(auto-?)?generated\b.*\bdo not (edit|modify))|^\s*"""\s*(auto-?)?generated\b.*\bdo not (edit|modify)/im;

export function isMarkedGenerated(text: string): boolean {
  return GENERATED_MARK.test(text.slice(0, 500));
}

export function skipReasonByContent(text: string): string | undefined {
  if (/^-----BEGIN [A-Z ]*PRIVATE KEY( BLOCK)?-----\r?$/m.test(text)) return SKIP_REASONS.secret;
  return text.startsWith('version https://git-lfs.github.com/spec/') ? SKIP_REASONS.lfs : undefined;
}
