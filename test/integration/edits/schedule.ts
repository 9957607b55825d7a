import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { expect, vi } from 'vitest';
import { listCheckpoints } from '../../../src/core/checkpoints/store';
import { Dice } from '../../../tools/dice';
import { completed, PLAN, project, REFUSED, task, withPlan } from '../../support/plans';
import { model, reported, setUp } from '../../support/plumbline';
import { Repository, temporaryFolder } from '../../support/repository';

const AGENTS_FILES = ['a.js', 'b.js'];
const FILES = [...AGENTS_FILES, 'notes.txt', 'new.txt'];
const MISHAPS = ['none', 'none', 'cancel', 'error', 'crash', 'switch', 'full-disk', 'second-run'];

/** A project with a plan and a finding, to be copied for each schedule. */
export async function prepareProject() {
  const repository = withPlan(project(), [task('T1', 'a.js'), task('T2', 'b.js')]);
  const findings = [reported('Wrong', 'high', 'a.js', 'export const value6 = compute(6);')];
  repository.write({ '.workflow/found.json': JSON.stringify({ findings }) }).git('branch', 'other');
  await (await setUp(undefined, repository)).run('import', '.workflow/found.json');
  return repository.root;
}

/** A user who keeps saving lines while agents work, things go wrong, and edits are undone and restored. */
export class Schedule {
  /** What happened, in order. */
  readonly story: string[] = [];
  private readonly dice: Dice;
  private readonly repository: Repository;
  private readonly saved: [file: string, line: string][] = [];
  private rig;
  private mishap = 'none';
  private atCrash?: string;
  private agentLines = 0;

  constructor(seed: number, template: string) {
    this.dice = new Dice(seed);
    const root = temporaryFolder('schedule');
    fs.cpSync(template, root, { recursive: true });
    this.repository = new Repository(root);
  }

  async play() {
    this.rig = await setUp((request) => this.answer(request), this.repository);
    const isFix = this.dice.chance(0.5);
    const parallel = ['--concurrency', this.dice.pick(['1', '2'])];
    this.maybeSave();
    this.mishap = this.dice.pick(MISHAPS);
    const code = await this.command(
      ...(isFix ? ['fix', '--no-test', '--yes'] : ['execute', PLAN, '--yes', ...parallel]),
    );
    if (code === 3 && this.dice.chance(0.7)) await this.command('resume');
    if (this.dice.chance(0.3)) await this.restoreAndUndoThat();
    const before = this.countAgentLines();
    await this.command(...(isFix ? ['fix', '--undo'] : ['undo', PLAN, ...this.dice.pick([[], ['T1']])]));
    if (this.countAgentLines() < before) this.story.push('took back');
    fs.rmSync(this.repository.root, { recursive: true });
  }

  private async command(...args: string[]) {
    this.story.push(args.join(' '));
    let { code } = await this.rig.run(...args);
    vi.restoreAllMocks();
    if (this.atCrash) {
      fs.rmSync(this.repository.root, { recursive: true });
      fs.renameSync(this.atCrash, this.repository.root);
      [this.atCrash, code] = [undefined, 3];
    }
    this.check();
    this.repository.git('checkout', '--quiet', 'main');
    this.maybeSave();
    return code;
  }

  private async restoreAndUndoThat() {
    const { checkpoints } = await listCheckpoints(this.repository.root);
    const before = FILES.map((file) => this.textOf(file));
    const { json } = await this.rig.json('checkpoint', 'restore', checkpoints.at(-1).id, '--yes');
    if (!json.restored) return;
    this.story.push('restored');
    await this.rig.run('checkpoint', 'restore', json.undo, '--yes');
    expect(
      FILES.map((file) => this.textOf(file)),
      this.story.join('\n'),
    ).toEqual(before);
  }

  private async answer(request) {
    const [step, subject] = request.step.split(' ');
    if (this.atCrash) return REFUSED;
    this.maybeSave();
    const isLastTurn = request.turn === 2 || step === 'fix/recheck';
    if (request.turn > 0 && (isLastTurn || this.dice.chance(0.5)) && (await this.goWrong())) return REFUSED;
    if (step === 'fix/recheck')
      return model({ recheck: () => ({ verdict: this.dice.chance(0.7) ? 'resolved' : 'persists' }) })(request);
    if (isLastTurn) return completed();
    const old = `compute(${this.dice.between(1, 12)})`;
    const file_path = subject === 'T2' ? 'b.js' : 'a.js';
    const input = { file_path, old_string: old, new_string: `${old} /* agent ${++this.agentLines} */` };
    return { tools: [{ name: 'Edit', input }] };
  }

  /** True when the agent's call is to fail. */
  private async goWrong() {
    const { mishap, repository } = this;
    this.mishap = 'none';
    if (mishap !== 'none') this.story.push(mishap);
    if (mishap === 'cancel') process.emit('SIGINT');
    if (mishap === 'switch') repository.git('checkout', '--quiet', 'other');
    if (mishap === 'full-disk') fillDisk();
    if (mishap === 'second-run') expect((await this.rig.run('undo', PLAN)).stderr).toContain('are being edited by');
    if (mishap === 'crash') this.crash();
    return mishap === 'error' || mishap === 'crash';
  }

  /** A kill leaves the disk as it is at that instant, so a copy of it takes the project's place afterwards. */
  private crash() {
    this.atCrash = temporaryFolder('crash');
    // Files that the run is writing may vanish under the copy.
    spawnSync('cp', ['-a', `${this.repository.root}/.`, this.atCrash]);
  }

  private maybeSave() {
    if (!this.dice.chance(0.6)) return;
    const file = this.dice.pick(this.dice.chance(0.6) ? AGENTS_FILES : FILES);
    const lines = this.textOf(file).split('\n');
    const line = `// mine ${this.saved.length}.`;
    lines.splice(this.dice.between(0, lines.length - 1), 0, line);
    this.repository.write({ [file]: lines.join('\n') });
    this.saved.push([file, line]);
    this.story.push(`saved ${line} in ${file}`);
  }

  private check() {
    const lost = this.saved.filter(([file, line]) => !this.textOf(file).includes(line));
    expect(lost, this.story.join('\n')).toEqual([]);
  }

  private countAgentLines() {
    return AGENTS_FILES.map((file) => this.textOf(file))
      .join('')
      .split('/* agent').length;
  }

  private textOf(file: string) {
    return fs.existsSync(this.repository.path(file)) ? this.repository.read(file) : '';
  }
}

/** Every write goes halfway, and fails. */
function fillDisk() {
  vi.spyOn(fs.promises, 'writeFile').mockImplementation(async (file: string, data: string) => {
    fs.writeFileSync(file, data.slice(0, data.length >> 1));
    throw Object.assign(new Error('ENOSPC: no space left on device, write'), { code: 'ENOSPC' });
  });
}
