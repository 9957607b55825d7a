<script lang="ts">
  import type { Snippet } from 'svelte';
  import Icon from './Icon.svelte';

  let { level, children }: { level: 'info' | 'warning'; children: Snippet } = $props();
  const color = $derived(level === 'info' ? 'editorInfo.foreground' : 'editorWarning.foreground');
</script>

<div class="notice" style:--accent="var(--vscode-{color.replace('.', '-')})">
  <Icon icon={level} {color} label={level} />
  <div>{@render children()}</div>
</div>

<style>
  .notice {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr);
    align-items: baseline;
    gap: 8px;
    padding: 8px 12px;
    border-left: 3px solid var(--accent);
    background: color-mix(in srgb, var(--accent) 9%, transparent);
    white-space: pre-line;
  }
  .notice > :global(.codicon) {
    translate: 0 3px;
  }
</style>
