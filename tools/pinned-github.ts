import { copyFileSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import which from 'which';
import { installOnce, NPM_INSTALL, requirePrograms, runTool } from './cache';
import { installFromCondaForge } from './conda-forge';

const GH = process.platform === 'win32' ? 'gh.exe' : 'gh';
const SCHEMAS = ['@octokit/openapi@24.0.0', '@octokit/graphql-schema@16.0.0'];

/** The real GitHub CLI: conda-forge's build, or without micromamba the system's own. */
export function pinnedGh(): string {
  const prefix = installFromCondaForge('gh-conda', 'gh=2.102.0');
  if (prefix) return [path.join(prefix, 'bin', GH), path.join(prefix, 'Library/bin', GH)].find(existsSync)!;
  // Its place is noted, because a test's own PATH may not reach it.
  const folder = installOnce('gh-system', 'gh', (target) => {
    requirePrograms(['gh']);
    writeFileSync(path.join(target, 'path'), which.sync('gh'));
  });
  return readFileSync(path.join(folder, 'path'), 'utf8');
}

/** The folder with GitHub's published description of its REST API, and in `node_modules` that of its GraphQL API. */
export function githubSchemas(): string {
  return installOnce('github-schemas', SCHEMAS.join(' '), (target) => {
    writeFileSync(path.join(target, 'package.json'), '{ "private": true }');
    runTool('npm', [...NPM_INSTALL, '--engine-strict=false', ...SCHEMAS], target);
    // The package unpacks to 400 MB, of which one file is needed.
    const openapi = path.join(target, 'node_modules/@octokit/openapi');
    copyFileSync(path.join(openapi, 'generated/api.github.com.json'), path.join(target, 'rest.json'));
    rmSync(openapi, { recursive: true });
  });
}
