<script lang="ts">
  import type { DomainResult } from '../../src/core/collab/analysis';
  import type { StepRecord } from '../../src/core/runs/record';
  import { count } from '../../src/core/text/format';
  import { STATE_ICONS } from '../../src/extension/runs/icons';
  import Icon from '../shared/Icon.svelte';
  import Level from './Level.svelte';
  import { colorOf } from './look';

  interface Props {
    domain: DomainResult;
    /** When it is built, from 1. Zero when it does not change. */
    stage: number;
    /** Its step that is under way. */
    step?: StepRecord;
    isBefore: boolean;
    isDoubted: boolean;
  }

  let { domain, stage, step, isBefore, isDoubted }: Props = $props();
  const { name, before, level, components, failures } = $derived(domain);
  const stale = $derived(components.filter(({ status }) => status === 'stale').length);
  const caption = $derived.by(() => {
    if (step) return step.detail ?? (step.name.includes('/negotiate') ? 'Negotiating' : 'Analysing');
    if (failures.length) return `No answer in round ${failures.at(-1)!.round}`;
    if (isDoubted) return 'Suspected omission';
    if (!level) return '';
    return components.length
      ? count(components.length, 'component') + (stale ? `, ${stale} stale` : '')
      : 'No component changes';
  });
</script>

<span class="node" class:absent={!(isBefore ? before : level)} style:--color={colorOf(isBefore ? before : level)}>
  <span class="top">
    <strong class="clip">{name}</strong>
    {#if step}<Icon {...STATE_ICONS[step.state]} label={step.state} />
    {:else if failures.length || isDoubted}<Icon icon="warning" color="plumbline.medium" />{/if}
    {#if stage && !isBefore}<span class="stage" role="img" aria-label="Built at stage {stage}">{stage}</span>{/if}
  </span>
  <span>
    {#if level || failures.length}<Level {domain} onlyBefore={isBefore} />{/if}
  </span>
  <span class="caption clip">{caption}</span>
</span>

<style>
  .node {
    display: grid;
    grid-template: auto 1fr auto / minmax(0, 1fr);
    align-items: center;
    height: 100%;
    padding: 7px 10px 7px 14px;
    border: 1px solid var(--color);
    border-radius: 8px;
    background: color-mix(in srgb, var(--color) 11%, var(--vscode-editor-background));
    box-shadow: inset 4px 0 var(--color);
  }
  .absent {
    border-style: dashed;
    box-shadow: none;
  }
  .top {
    display: flex;
    align-items: center;
    gap: 6px;
  }
  strong {
    flex: 1;
    font-size: 1.1em;
  }
  .stage {
    flex: none;
    width: 19px;
    border-radius: 50%;
    color: var(--vscode-editor-background);
    background: var(--vscode-foreground);
    font-size: 11px;
    font-weight: 700;
    line-height: 19px;
    text-align: center;
  }
  .caption {
    font-size: 0.88em;
  }
</style>
