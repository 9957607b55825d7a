<script lang="ts">
  import { fragmentsOf } from '../../src/core/text/prose-fragments';
  import Place from './Place.svelte';

  let { text, label }: { text: string | null | undefined; label?: string } = $props();
</script>

{#if text}
  <p>
    {#if label}<strong>{label}</strong>{/if}
    <span>
      {#each fragmentsOf(text) as fragment, i (i)}{#if fragment.kind === 'place'}<Place
            file={fragment.file}
            line={fragment.line}
          />{:else if fragment.kind === 'code'}<code>{fragment.text}</code>{:else}{fragment.text}{/if}{/each}
    </span>
  </p>
{/if}

<style>
  span {
    white-space: pre-line;
  }
</style>
