<script lang="ts">
  import type { Proof } from '../../src/core/findings/finding';

  let { proof }: { proof?: Proof } = $props();
</script>

{#if proof?.test}
  <details>
    <summary>Test <code>{proof.test.file}</code></summary>
    <pre>{proof.test.content}</pre>
  </details>
  {#if proof.command}
    <details open={proof.status === 'proved'}>
      <summary>Output of <code>{proof.command}</code></summary>
      <pre>{proof.output}</pre>
    </details>
  {/if}
{/if}

<style>
  summary {
    cursor: pointer;
    overflow-wrap: anywhere;
  }
  pre {
    margin-top: 6px;
  }
</style>
