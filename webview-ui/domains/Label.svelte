<script lang="ts">
  import Icon from '../shared/Icon.svelte';
  import type { Edge } from './drawing';
  import { CONFLICT_COLOR, EDGE_KINDS } from './look';
  import { goTo } from './page.svelte';

  let { edge, isConflict }: { edge: Edge; isConflict: boolean } = $props();
  const { kind, label, consumer, provider, conflict } = $derived(edge);
  const meaning = $derived(
    isConflict || !kind
      ? `${consumer} and ${provider} conflict over ${label}`
      : `${consumer} ${EDGE_KINDS[kind].name} ${kind === 'shared_resource' ? `${label} with ${provider}` : `${provider}: ${label}`}`,
  );
</script>

<button
  type="button"
  title={meaning}
  aria-label={meaning}
  style:--color={isConflict ? CONFLICT_COLOR : undefined}
  onclick={() => goTo(isConflict ? `conflict-${conflict}` : kind === 'companion' ? `domain-${consumer}` : 'links')}
>
  {#if isConflict || !kind}<Icon icon="zap" color="plumbline.critical" />{:else}<Icon
      icon={EDGE_KINDS[kind].icon}
    />{/if}
  <span class="clip">{label}</span>
</button>

<style>
  button {
    display: flex;
    align-items: center;
    justify-content: center;
    gap: 4px;
    width: 100%;
    height: 22px;
    padding: 0 6px;
    border: 1px solid var(--color, var(--line));
    border-radius: 11px;
    background: color-mix(in srgb, var(--color, transparent) 14%, var(--vscode-editor-background));
    font: 11px var(--vscode-editor-font-family);
  }
  button:hover {
    border-color: var(--vscode-focusBorder);
  }
</style>
