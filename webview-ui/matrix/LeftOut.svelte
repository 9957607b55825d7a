<script lang="ts">
  import { groupBy } from '../../src/core/collections';
  import type { LeftOut } from '../../src/core/verify/verify-input';
  import Place from '../shared/Place.svelte';
  import Words from './Words.svelte';

  let { passages }: { passages: LeftOut[] } = $props();
  const groups = $derived([...groupBy(passages, ({ reason }) => reason)]);
</script>

<details>
  <summary class="muted">Not taken as requirements: {passages.length}</summary>
  {#each groups as [reason, members] (reason)}
    <p class="muted">{reason}</p>
    <ul>
      {#each members as { text, file, line }, i (i)}
        <li>
          <Words {text} />
          {#if file}<Place {file} {line} short />{/if}
        </li>
      {/each}
    </ul>
  {/each}
</details>

<style>
  p {
    margin: 10px 0 2px;
  }
</style>
