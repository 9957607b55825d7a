<script lang="ts">
  import { formatPlace } from '../../src/core/text/format';
  import { page } from './page.svelte';

  /** With `finding`, the jump goes to wherever that finding is now, and opens its thread. */
  let { file, line, finding }: { file: string; line?: number | null; finding?: string } = $props();

  function open(): void {
    page.send(
      finding && line
        ? { type: 'finding', id: finding, action: 'open' }
        : { type: 'file', file, line: line ?? undefined },
    );
  }
</script>

<button type="button" class="link" onclick={open}>{formatPlace(file, line ?? null)}</button>
