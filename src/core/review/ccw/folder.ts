import { existsSync } from 'node:fs';
import { mkdir, rename, rm } from 'node:fs/promises';
import path from 'node:path';
import { firstFree } from '../../collections';
import { FileError } from '../../errors';
import { isFromThisClone } from '../../findings/exchange/ccw-review-files';
import type { Run } from '../../runs/run';
import { ifMissing, listFolder, writeText } from '../../store/files';
import { readJsonInside } from '../../store/json';
import { leadsOutside, statePath } from '../../store/paths';
import { formatStamp } from '../../text/format';
import type { ReviewResult } from '../result';
import type { ReviewInput } from '../review-input';
import { deepDiveJson, dimensionJson, progressJson, stateJson } from './json';
import { deepDiveReport, dimensionReport, rawOutput, summaryReport } from './reports';

const STATE = 'review-state.json';
const PROGRESS = 'review-progress.json';
const FOLDERS = ['dimensions', 'iterations', 'reports'];

/** A session's `.review/` folder, in CCW's layout. It holds the session's latest review. */
export class ReviewFolder {
  readonly path: string;
  private result?: ReviewResult;

  constructor(
    private readonly run: Run,
    private readonly input: ReviewInput,
    session: string,
  ) {
    this.path = `${session}/.review`;
  }

  async open(): Promise<void> {
    await this.run.save(async () => {
      await writeText(statePath(this.run.root, 'written', this.run.id), '');
      await this.makeRoom();
      await this.put(STATE, stateJson(this.run.record, this.input));
      // After the state file, which marks them as Plumbline's own.
      for (const name of FOLDERS) await mkdir(await this.inside(name), { recursive: true });
      this.run.progress.mirror = (record) => this.put(PROGRESS, progressJson(record, this.input, this.result));
    });
  }

  async write(result: ReviewResult): Promise<void> {
    this.result = result;
    const files = new Map<string, unknown>([['reports/summary.md', summaryReport(result)]]);
    for (const dimension of this.input.dimensions) {
      const passes = result.passes.filter(({ dimensions }) => dimensions.includes(dimension));
      // A dimension that failed gets no result file, which other tools would read as clean.
      if (passes.every((pass) => pass.result.kind === 'done'))
        files.set(`dimensions/${dimension}.json`, dimensionJson(result, dimension));
      files.set(`reports/${dimension}-analysis.md`, dimensionReport(result, dimension));
      if (passes.length) files.set(`reports/${dimension}-cli-output.txt`, rawOutput(passes));
    }
    for (const finding of result.findings) {
      const dive = finding.stored.deepDive;
      if (!dive) continue;
      const id = finding.id.replace(/[^\w-]/g, '_');
      files.set(`iterations/iteration-${dive.iteration}-finding-${id}.json`, deepDiveJson(finding, dive));
      files.set(`reports/deep-dive-${dive.iteration}-${id}.md`, deepDiveReport(finding, dive));
    }
    await Promise.all([...files].map(([name, content]) => this.put(name, content)));
    await this.put(STATE, stateJson(this.run.record, this.input, result));
  }

  /** Results that another tool or a teammate left here move to `history/`. Plumbline's own only mirror its store. */
  private async makeRoom(): Promise<void> {
    const { root } = this.run;
    const folder = await this.inside('');
    await Promise.all(FOLDERS.map((name) => this.inside(name)));
    const results = (await listFolder(path.join(folder, 'dimensions')))
      .filter((name) => /\.json$/i.test(name))
      .map((name) => `dimensions/${name}`);
    const present = (await listFolder(folder)).filter((name) => [STATE, PROGRESS, ...FOLDERS].includes(name));
    const contents = await Promise.all(
      [STATE, ...results].map((name) => readJsonInside(root, `${this.path}/${name}`).catch(() => undefined)),
    );
    if (contents.every((json) => isFromThisClone(root, json))) {
      await Promise.all(results.map((name) => rm(path.join(folder, name))));
    } else if (present.length) {
      const free = firstFree(`history/${formatStamp(new Date())}`, (name) => existsSync(path.join(folder, name)));
      const history = await this.inside(free);
      await mkdir(history, { recursive: true });
      for (const name of present)
        await rename(path.join(folder, name), path.join(history, name)).catch(ifMissing(undefined));
      this.run.progress.note(`The review that was in ${this.path} is now in its history folder.`);
    }
  }

  private async put(name: string, content: unknown): Promise<void> {
    await writeText(
      await this.inside(name),
      `${typeof content === 'string' ? content : JSON.stringify(content, undefined, 2)}\n`,
    );
  }

  private async inside(name: string): Promise<string> {
    const file = path.posix.join(this.path, name);
    if (await leadsOutside(this.run.root, file))
      throw new FileError(file, 'is a link that leads out of the repository');
    return path.join(this.run.root, file);
  }
}
