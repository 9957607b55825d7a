<script lang="ts">
  import { formatPlace } from '../../src/core/text/format';
  import { openFile } from './host';

  interface Props {
    file: string;
    line?: number | null;
    /** Shows the file's name without its folders. */
    short?: boolean;
    onclick?: () => void;
  }

  let { file, line, short = false, onclick }: Props = $props();
</script>

<button
  type="button"
  class="link"
  title={short ? file : undefined}
  onclick={onclick ?? (() => openFile(file, line ?? undefined))}
>
  {formatPlace(short ? file.split('/').at(-1)! : file, line ?? null)}
</button>
