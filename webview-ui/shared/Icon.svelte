<script lang="ts">
  /** `icon` is a codicon name, with `~spin` to turn it; `color` is the id of a theme colour. */
  let { icon, color, label }: { icon: string; color?: string; label?: string } = $props();
  const [name, modifier] = $derived(icon.split('~'));
</script>

<span
  class="codicon codicon-{name}"
  class:codicon-modifier-spin={modifier === 'spin'}
  style:color={color && `var(--vscode-${color.replaceAll('.', '-')})`}
  role="img"
  aria-label={label}
  aria-hidden={!label}
  title={label}
></span>

<style>
  span {
    flex: none;
    width: 16px;
    height: 16px;
    vertical-align: text-bottom;
  }
</style>
