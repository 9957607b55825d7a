// npm runs this to pack or link the command, and to install it from a git URL. It must then be built.
import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import path from 'node:path';

const { npm_command: command, npm_config_local_prefix: project, npm_config_global_prefix: prefix } = process.env;
const isGlobal = process.env.npm_config_global === 'true' || process.env.npm_config_location === 'global';
const isTemporaryClone = /[\\/]_cacache[\\/]tmp[\\/]git-clone/.test(process.cwd());

// It also runs after an install inside the checkout, which needs no build, and which a build itself can start.
const isOwnInstall =
  ['ci', 'install'].includes(command) && project === process.cwd() && (!isGlobal || isTemporaryClone);

if (!isOwnInstall) {
  if (isGlobal && isTemporaryClone) unlinkClone();
  build();
}

function build() {
  // The options of the outer command, such as --global or --dry-run, are not meant for the build's own install.
  const outer = /^npm_config_(global|location|prefix|dry_run|json)$/i;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !outer.test(name)));
  // On stderr, since scripts read the name of the archive from "npm pack".
  execSync('npm run --silent build', { env, stdio: ['ignore', 2, 2] });
}

/**
 * To prepare a global install from git, npm links its temporary clone where the package belongs. It would then unpack
 * through that link, delete the clone, and leave a command that points nowhere.
 */
function unlinkClone() {
  const target = path.join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules/plumbline');
  if (!existsSync(target) || realpathSync(target) !== process.cwd()) return;
  unlinkSync(target);
  mkdirSync(target);
}
