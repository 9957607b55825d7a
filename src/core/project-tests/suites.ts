import path from 'node:path';
import { parseArgsStringToArgv } from 'string-argv';
import * as z from 'zod';
import { cached, unique } from '../collections';
import { readConfig } from '../config/config';
import { gitRecords } from '../git/git';
import { readEcwConfig } from '../knowledge/ecw-config';
import { relativeTo } from '../store/paths';
import { DETECTORS, make, passesOver } from './detectors';
import { languageOf, languageTestedBy, type Language } from './languages';
import { PackageFolder } from './package-folder';

/** How edits are tested. Without a command, the suites are found from the edited files. */
export const testChoiceSchema = z.object({ command: z.string().optional(), seconds: z.number() });
export type TestChoice = z.infer<typeof testChoiceSchema>;

/** One command that runs tests. */
export interface Suite {
  command: string;
  /** Where it runs, from the root, which is `.`. */
  folder: string;
  /** Undefined when it may test any. */
  language?: Language;
}

export interface SuitesFound {
  suites: Suite[];
  /** Files of code in a language or a package that none of the suites tests. */
  untested: string[];
}

/** The given command, else the team's, else detection. Undefined when tests are off. */
export async function chooseTests(root: string, given?: string | false): Promise<TestChoice | undefined> {
  const [{ fix }, { verification }] = await Promise.all([readConfig(root), readEcwConfig(root)]);
  const command = given ?? fix.test ?? (verification.runTests ? undefined : false);
  return command === false ? undefined : { command, seconds: fix.testSeconds ?? verification.testTimeout };
}

/** The suites that bear on these files: for each, the nearest in its language. With no files, those at the root. */
export async function suitesFor(root: string, choice: TestChoice | undefined, given: string[]): Promise<SuitesFound> {
  const files = given.flatMap((file) => relativeTo(root, file) || []);
  const known = new Map<string, Promise<PackageFolder>>();
  const named = choice?.command && {
    command: choice.command,
    folder: '.',
    language: languageTestedBy(splitCommand(choice.command).program),
  };
  const open = (folder: string): Promise<PackageFolder> => PackageFolder.open(root, folder, known);
  const suitesOf = async (folder: string, language?: Language): Promise<{ own: Suite[]; isTested: boolean }> => {
    const own = !choice ? [] : named ? [named] : await nearestSuites(await open(folder), language);
    const suite = own.find((each) => (each.language ?? language) === language);
    const isPassedOver =
      !named && suite?.language === 'JavaScript' && (await passesOver(await open(suite.folder), await open(folder)));
    return { own, isTested: !!suite && !isPassedOver };
  };
  const suites = new Map<string, Suite>();
  const untested: string[] = [];
  const byKind = new Map<string, ReturnType<typeof suitesOf>>();
  for (const file of files.length ? files : ['README']) {
    const [folder, language] = [path.posix.dirname(file), languageOf(file)];
    const { own, isTested } = await cached(byKind, `${folder} ${language}`, () => suitesOf(folder, language));
    for (const suite of own) suites.set(suiteName(suite), suite);
    if (language && !isTested) untested.push(file);
  }
  return { suites: [...suites.values()], untested };
}

/** Every suite that an edit to the repository's code could lead to. */
export async function allSuites(root: string, choice: TestChoice | undefined): Promise<Suite[]> {
  const files = await gitRecords(root, ['ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  const { suites } = await suitesFor(root, choice, files.filter(languageOf));
  const depth = ({ folder }: Suite): number => (folder === '.' ? 0 : folder.split('/').length);
  return suites.sort((a, b) => depth(a) - depth(b));
}

async function nearestSuites(start: PackageFolder, language: Language | undefined): Promise<Suite[]> {
  if (language) {
    for (const folder of start.upwards) {
      const own = await suitesIn(folder, [language]);
      if (own.length) return own;
    }
  }
  // Data, documents and stray scripts belong to whatever package holds them.
  for (const folder of start.upwards) {
    const any = await suitesIn(folder, Object.keys(DETECTORS) as Language[]);
    const command = (language || !any.length) && (await make(folder));
    if (command) return [{ command, folder: folder.path }];
    if (any.length) return any;
  }
  return [];
}

async function suitesIn(folder: PackageFolder, languages: Language[]): Promise<Suite[]> {
  const suites: Suite[] = [];
  for (const language of languages) {
    const found = await DETECTORS[language]?.(folder);
    if (typeof found === 'string') suites.push({ command: found, folder: folder.path, language });
    else if (found) suites.push({ command: found.command, folder: found.in.path, language });
  }
  return suites;
}

/** As it would be typed at the root. */
export function suiteName({ command, folder }: Suite): string {
  return folder === '.' ? command : `cd ${folder.includes(' ') ? `"${folder}"` : folder} && ${command}`;
}

/** Takes `NAME=value` before the program, as a shell does. */
export function splitCommand(command: string): { env: Record<string, string>; program: string; args: string[] } {
  const words = parseArgsStringToArgv(command);
  const env: Record<string, string> = {};
  for (let set; (set = /^([A-Za-z_]\w*)=(["']?)(.*)\2$/s.exec(words[0] ?? '')); words.shift()) env[set[1]!] = set[3]!;
  const [program = '', ...args] = words;
  return { env, program, args };
}

/** What an agent must be allowed in order to run these, or a part of them. */
export function commandsFor(suites: Suite[]): string[] {
  return unique(suites.map(({ command }) => command.replace(/ \.\/\.\.\.$/, '')));
}
