import { field, textField } from '../store/json';
import type { Language } from './languages';
import type { PackageFolder } from './package-folder';

/** How a folder's own tests are run: a command, in that folder unless another is named. */
type Found = string | { command: string; in: PackageFolder } | false | undefined;
type Detector = (folder: PackageFolder) => Found | Promise<Found>;

const LOCK_FILES = {
  'pnpm-lock.yaml': 'pnpm',
  'pnpm-workspace.yaml': 'pnpm',
  'yarn.lock': 'yarn',
  'bun.lock': 'bun',
  'bun.lockb': 'bun',
  'package-lock.json': 'npm',
};
const PLACEHOLDER = /^(echo\b[^&|;]*((&&|;)\s*exit \d)?|exit \d|true|:)$/;
const HANDS_ON = /\s(--filter|--workspaces?|--recursive|-r|-ws?)(\s|=|$)|\b(turbo|lerna|nx|yarn workspaces?)\s/;
const PYTHON_PROJECT = ['pyproject.toml', 'setup.py', 'setup.cfg', 'pytest.ini', 'tox.ini', 'manage.py', 'Pipfile'];
const PYTHON_TOOLS = {
  'uv.lock': 'uv run',
  'poetry.lock': 'poetry run',
  'pdm.lock': 'pdm run',
  'Pipfile.lock': 'pipenv run',
};
const GRADLE_BUILD = ['build.gradle', 'build.gradle.kts'];
const GRADLE_TOP = ['settings.gradle', 'settings.gradle.kts', 'gradlew'];

const quoted = (word: string): string => (word.includes(' ') ? `"${word}"` : word);

async function javascript(folder: PackageFolder): Promise<Found> {
  if (!folder.has('package.json')) return undefined;
  const scripts = field(await folder.json('package.json'), 'scripts');
  const script = ['test', 'test:unit'].find((name) => !PLACEHOLDER.test(textField(scripts, name)?.trim() ?? ':'));
  if (!script) return undefined;
  const manager = await packageManagerOf(folder);
  // `bun test` is Bun's own runner, and not the script.
  return `${manager} ${script === 'test' && manager !== 'bun' ? script : `run ${script}`}`;
}

/**
 * Whether the tests of `above` are likely to pass over a package in between that has no test script: it installs by
 * itself, or they only start the scripts of other packages.
 */
export async function passesOver(above: PackageFolder, start: PackageFolder): Promise<boolean> {
  const between = start.upwards.slice(0, start.upwards.indexOf(above)).filter((folder) => folder.has('package.json'));
  if (!between.length) return false;
  const script = textField(field(await above.json('package.json'), 'scripts'), 'test') ?? '';
  return HANDS_ON.test(script) || between.some((folder) => folder.has(...Object.keys(LOCK_FILES)));
}

async function packageManagerOf(start: PackageFolder): Promise<string> {
  for (const folder of start.upwards) {
    const named = /^(npm|pnpm|yarn|bun)@/.exec(
      textField(await folder.json('package.json'), 'packageManager') ?? '',
    )?.[1];
    const found = named ?? Object.entries(LOCK_FILES).find(([file]) => folder.has(file))?.[1];
    if (found) return found;
  }
  return 'npm';
}

async function python(folder: PackageFolder): Promise<Found> {
  const hasLooseTests = folder.has('tests', 'conftest.py') && (folder.has('requirements.txt') || !folder.parent);
  const isProject =
    folder.has(...PYTHON_PROJECT) ||
    (hasLooseTests && [...folder.names, ...(await folder.list('tests'))].some((name) => name.endsWith('.py')));
  if (!isProject) return undefined;
  const settings = folder.names.filter((name) => PYTHON_PROJECT.includes(name) || /^requirements.*\.txt$/.test(name));
  const texts = (await Promise.all(settings.map((name) => folder.text(name)))).join('\n');
  const usesPytest = folder.has('pytest.ini', 'conftest.py') || texts.includes('pytest');
  const [program, ...args] = folder.has('manage.py') && !usesPytest ? ['python', 'manage.py', 'test'] : ['pytest'];

  const tool =
    Object.entries(PYTHON_TOOLS).find(([file]) => folder.nearestWith(file))?.[1] ??
    (texts.includes('[tool.poetry]') ? 'poetry run' : undefined);
  const runner = (await inVirtualEnvironment(folder, program!)) ?? (tool && `${tool} ${program}`);
  if (runner) return [runner, ...args].join(' ');
  const system = program === 'python' && process.platform !== 'win32' ? 'python3' : program;
  return (await make(folder)) || [system, ...args].join(' ');
}

async function inVirtualEnvironment(start: PackageFolder, program: string): Promise<string | undefined> {
  const [bin, file] = process.platform === 'win32' ? ['Scripts', `${program}.exe`] : ['bin', program];
  for (const folder of start.upwards) {
    for (const name of ['.venv', 'venv'].filter((each) => folder.has(each)))
      if ((await folder.list(`${name}/${bin}`)).includes(file)) return quoted(start.pathTo(folder, name, bin, file));
  }
  return undefined;
}

/** A module is built from the top of its project, which knows the modules that it depends on. */
async function java(folder: PackageFolder): Promise<Found> {
  if (folder.has('pom.xml')) {
    let top = folder;
    for (const above of folder.upwards.slice(1))
      if (above.has('pom.xml') && (await above.text('pom.xml')).includes(`<module>${above.pathTo(top)}`)) top = above;
    const wrapper = top.nearestWith('mvnw');
    const program = wrapper ? `./${top.pathTo(wrapper, 'mvnw')}`.replace('./../', '../') : 'mvn';
    return { command: `${program} test${top === folder ? '' : ` -pl ${quoted(top.pathTo(folder))} -am`}`, in: top };
  }
  if (!folder.has(...GRADLE_BUILD, ...GRADLE_TOP)) return undefined;
  const top = folder.nearestWith(...GRADLE_TOP) ?? folder;
  const program = top.has('gradlew') ? './gradlew' : 'gradle';
  return { command: `${program} test${top === folder ? '' : ` -p ${quoted(top.pathTo(folder))}`}`, in: top };
}

function ruby(folder: PackageFolder): Found {
  if (!folder.has('Gemfile')) return undefined;
  if (folder.has('.rspec', 'spec')) return 'bundle exec rspec';
  return folder.has('Rakefile') && folder.has('test') && 'bundle exec rake test';
}

export async function make(folder: PackageFolder): Promise<string | false> {
  const name = ['GNUmakefile', 'makefile', 'Makefile'].find((each) => folder.has(each));
  return !!name && /^([\w-]+ +)*test( +[\w-]+)* *:(?!=)/m.test(await folder.text(name)) && 'make test';
}

export const DETECTORS: Partial<Record<Language, Detector>> = {
  JavaScript: javascript,
  Python: python,
  Go: (folder) => folder.has('go.mod') && 'go test ./...',
  Rust: (folder) => folder.has('Cargo.toml') && 'cargo test',
  Java: java,
  Ruby: ruby,
  PHP: (folder) => folder.has('phpunit.xml', 'phpunit.xml.dist', 'phpunit.dist.xml') && 'vendor/bin/phpunit',
  Elixir: (folder) => folder.has('mix.exs') && 'mix test',
  '.NET': (folder) => folder.names.filter((name) => /\.slnx?$/.test(name)).length === 1 && 'dotnet test',
  Swift: (folder) => folder.has('Package.swift') && 'swift test',
};
