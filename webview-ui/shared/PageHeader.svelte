<script lang="ts">
  import type { Snippet } from 'svelte';

  let { title, status, actions, children }: { title: string; status: Snippet; actions: Snippet; children: Snippet } =
    $props();
</script>

<header>
  <div class="top">
    <div class="title">
      <h1 {title}>{title}</h1>
      <p class="row">{@render status()}</p>
    </div>
    <div class="row">{@render actions()}</div>
  </div>
  {@render children()}
</header>

<style>
  header {
    display: grid;
    gap: 10px;
  }
  h1 {
    display: -webkit-box;
    overflow: hidden;
    -webkit-box-orient: vertical;
    -webkit-line-clamp: 3;
    line-clamp: 3;
  }
  .top {
    display: flex;
    flex-wrap: wrap;
    align-items: start;
    gap: 8px 16px;
  }
  .title {
    flex: 1 1 260px;
  }
</style>
