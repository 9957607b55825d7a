<script lang="ts">
  import type { QuotedCode } from '../../src/core/verify/verification-view';
  import Place from '../shared/Place.svelte';

  let { file, line, quote, isOutdated }: QuotedCode = $props();
</script>

{#if quote}
  <figure>
    <figcaption>
      {#if file}<Place {file} {line} />{/if}
      {#if isOutdated}<span class="tag">edited since</span>{/if}
    </figcaption>
    <pre>{quote}</pre>
  </figure>
{/if}

<style>
  figure {
    margin: 0;
  }
  figcaption {
    font-size: 0.9em;
  }
</style>
