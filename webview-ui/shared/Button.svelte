<script lang="ts">
  import type { Snippet } from 'svelte';
  import Icon from './Icon.svelte';

  let {
    icon,
    primary = false,
    onclick,
    children,
  }: { icon?: string; primary?: boolean; onclick?: () => void; children: Snippet } = $props();
</script>

<button type={onclick ? 'button' : 'submit'} class:primary {onclick}>
  {#if icon}<Icon {icon} />{/if}
  {@render children()}
</button>

<style>
  button {
    display: inline-flex;
    align-items: center;
    gap: 5px;
    height: 26px;
    padding: 0 10px;
    border: 1px solid var(--line);
    border-radius: 3px;
    color: var(--vscode-button-secondaryForeground);
    background: var(--vscode-button-secondaryBackground);
    white-space: nowrap;
  }
  button:hover {
    background: var(--vscode-button-secondaryHoverBackground);
  }
  .primary {
    border-color: var(--vscode-button-border, transparent);
    color: var(--vscode-button-foreground);
    background: var(--vscode-button-background);
  }
  .primary:hover {
    background: var(--vscode-button-hoverBackground);
  }
</style>
