// npm runs this to pack or link the command, and to install it from a git URL. It must then be built.
import { execSync } from 'node:child_process';

const { npm_command: command, npm_config_local_prefix: project, npm_config_global: isGlobal } = process.env;

// It also runs after an install inside the checkout, which needs no build, and which a build itself can start.
const isOwnInstall = ['ci', 'install'].includes(command) && project === process.cwd() && isGlobal !== 'true';

if (!isOwnInstall) {
  // The options of the outer command, such as --global or --dry-run, are not meant for the build's own install.
  const outer = /^npm_config_(global|location|prefix|dry_run|json)$/i;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !outer.test(name)));
  // On stderr, since scripts read the name of the archive from "npm pack".
  execSync('npm run --silent build', { env, stdio: ['ignore', 2, 2] });
}
