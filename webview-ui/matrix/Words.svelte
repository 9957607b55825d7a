<script lang="ts">
  /** Text inside a button, where a place cannot be a link. */
  let { text }: { text: string } = $props();
</script>

{#each text.split(/`([^`\n]+)`/) as part, i (i)}{#if i % 2}<code>{part}</code>{:else}{part}{/if}{/each}
