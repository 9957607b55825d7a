<script lang="ts">
  import type { Pass } from '../../src/core/verify/verification';

  const MAX_SHOWN = 6;

  let { passes }: { passes: Pass[] } = $props();
  const recent = $derived(passes.map((pass, i) => ({ ...pass, number: i + 1 })).slice(-MAX_SHOWN));
  const most = $derived(Math.max(1, ...recent.map(({ mustFix }) => mustFix)));
</script>

{#if passes.length}
  <section>
    <h2>Must-fix by pass</h2>
    <ol>
      {#each recent as { number, mustFix, isComplete } (number)}
        <li>
          <strong>{mustFix}{isComplete ? '' : '+'}</strong>
          <span
            class="bar"
            class:clean={!mustFix && isComplete}
            class:partial={!isComplete}
            style:height="{3 + (40 * mustFix) / most}px"
          ></span>
          <span class="muted">Pass {number}</span>
        </li>
      {/each}
    </ol>
  </section>
{/if}

<style>
  section {
    flex: 0 1 auto;
    min-width: 140px;
  }
  ol {
    display: flex;
    align-items: end;
    gap: 8px;
    height: 84px;
    list-style: none;
  }
  li {
    display: grid;
    width: 44px;
    text-align: center;
    white-space: nowrap;
  }
  .bar {
    border-radius: 3px 3px 0 0;
    background: var(--vscode-plumbline-critical);
  }
  .clean {
    background: var(--vscode-plumbline-passed);
  }
  .partial {
    background: var(--vscode-plumbline-medium);
  }
  .muted {
    font-size: 0.85em;
  }
</style>
