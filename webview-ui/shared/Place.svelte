<script lang="ts">
  import { formatPlace } from '../../src/core/text/format';
  import { openFile } from './host';

  let { file, line, onclick }: { file: string; line?: number | null; onclick?: () => void } = $props();
</script>

<button type="button" class="link" onclick={onclick ?? (() => openFile(file, line ?? undefined))}>
  {formatPlace(file, line ?? null)}
</button>
