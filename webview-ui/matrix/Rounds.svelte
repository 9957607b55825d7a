<script lang="ts">
  import { isUnresolved } from '../../src/core/findings/view';
  import type { RunRecord } from '../../src/core/runs/record';
  import { count } from '../../src/core/text/format';
  import { ROUND_TRAITS } from '../../src/core/verify/rounds';
  import type { RoundState } from '../../src/core/verify/verification';
  import { STATE_ICONS, type Icon as IconName } from '../../src/extension/runs/icons';
  import type { MatrixView } from '../../src/extension/verify/matrix-messages';
  import Icon from '../shared/Icon.svelte';

  let { shown, run }: { shown: MatrixView; run?: RunRecord } = $props();

  function look({ round, state, note = '', seen }: RoundState): { icon: IconName; text: string; note: string } {
    const steps =
      run?.state === 'running' ? run.steps.filter(({ name }) => name.startsWith(`verify/round ${round}`)) : [];
    const going = steps.find((step) => step.state === 'running' || step.state === 'waiting');
    if (going)
      return {
        icon: STATE_ICONS[going.state],
        text: going.state === 'running' ? 'Reading' : 'Waiting',
        note: going.detail ?? '',
      };
    if (state === 'waiting')
      return steps.length
        ? { icon: STATE_ICONS.done, text: 'Answered', note: '' }
        : { icon: STATE_ICONS.waiting, text: 'Not run yet', note: '' };
    if (state === 'incomplete') return { icon: STATE_ICONS.incomplete, text: 'Incomplete', note };
    if (state === 'no-input')
      return { icon: { icon: 'debug-step-over', color: 'plumbline.medium' }, text: 'Skipped', note };
    if (state === 'left-out') return { icon: { icon: 'dash', color: 'descriptionForeground' }, text: 'Not run', note };

    const own = shown.findings.filter(({ rounds }) => rounds.includes(round));
    const open = own.filter(isUnresolved);
    const mustFix = open.filter(({ level }) => level === 'must-fix').length;
    const undecided = round === 1 ? shown.requirements.filter((row) => row.state === 'needs-ruling').length : 0;
    const fixed = own.filter(({ status }) => status === 'fixed').length;
    const more = [
      open.length > mustFix && count(open.length - mustFix, 'suggestion'),
      fixed > 0 && `${fixed} fixed`,
      shown.verification.passes.length > 1 && `pass ${seen?.pass}`,
    ];
    return {
      icon: mustFix
        ? STATE_ICONS.failed
        : undecided
          ? { icon: 'question', color: 'plumbline.medium' }
          : STATE_ICONS.passed,
      text: mustFix ? `${mustFix} must-fix` : undecided ? `${undecided} to rule on` : 'No must-fix',
      note: more.filter(Boolean).join(' · '),
    };
  }
</script>

<section>
  <h2>Rounds</h2>
  <ol>
    {#each shown.verification.rounds as state (state.round)}
      {@const { icon, text, note } = look(state)}
      <li class:unused={state.state === 'no-input' || state.state === 'left-out'}>
        <span class="muted">{state.round}. {ROUND_TRAITS[state.round].name}</span>
        <strong><Icon {...icon} /> {text}</strong>
        <span class="muted note" title={note}>{note}</span>
      </li>
    {/each}
  </ol>
</section>

<style>
  section {
    flex: 1 1 560px;
    container-type: inline-size;
  }
  ol {
    display: grid;
    grid-template-columns: repeat(4, minmax(0, 1fr));
    gap: 8px;
    list-style: none;
  }
  li {
    display: grid;
    align-content: start;
    gap: 2px;
    min-height: 84px;
    padding: 8px 12px;
    border: 1px solid var(--line);
    border-radius: 6px;
    background: var(--tint);
  }
  .unused {
    border-style: dashed;
    background: none;
  }
  .note {
    display: -webkit-box;
    overflow: hidden;
    font-size: 0.9em;
    -webkit-box-orient: vertical;
    -webkit-line-clamp: 2;
    line-clamp: 2;
  }
  @container (max-width: 620px) {
    ol {
      grid-template-columns: repeat(2, minmax(0, 1fr));
    }
  }
</style>
