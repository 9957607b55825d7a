<script lang="ts">
  import type { Analysis } from '../../src/core/collab/analysis';
  import type { RunRecord } from '../../src/core/runs/record';
  import { draw, edgesOf, NODE, type Edge } from './drawing';
  import Label from './Label.svelte';
  import Legend from './Legend.svelte';
  import { EDGE_KINDS } from './look';
  import Node from './Node.svelte';
  import { goTo } from './page.svelte';

  const SMALLEST_ZOOM = 0.75;

  let { analysis, run }: { analysis: Analysis; run?: RunRecord } = $props();
  const { domains, order, omissions, isChecked } = $derived(analysis);
  let room = $state(1000);
  let isBefore = $state(false);
  let pointedAt = $state<string>();

  // As text, so that progress updates do not lay the graph out again.
  const shape = $derived(JSON.stringify([domains.map(({ id }) => id), edgesOf(analysis)]));
  const [ids, edges] = $derived(JSON.parse(shape) as [string[], Edge[]]);
  const [across, down] = $derived([draw(ids, edges, 'LR'), draw(ids, edges, 'TB')]);
  const drawing = $derived(
    [across, down].sort((a, b) => a.height - b.height).find(({ width }) => width * SMALLEST_ZOOM <= room) ??
      (across.width < down.width ? across : down),
  );
  const zoom = $derived(Math.max(SMALLEST_ZOOM, Math.min(1, room / drawing.width)));

  const isShown = ({ kind }: Edge): boolean => !isBefore || (!!kind && kind !== 'companion');
  const isConflict = ({ conflict }: Edge): boolean => !isBefore && conflict !== undefined;
  const isFaded = ({ provider, consumer }: Edge): boolean =>
    !!pointedAt && pointedAt !== provider && pointedAt !== consumer;
  const stepOf = (id: string): RunRecord['steps'][number] | undefined =>
    run?.steps.find(({ name, state }) => name.endsWith(` ${id}`) && (state === 'running' || state === 'waiting'));
</script>

<section>
  <div class="heading">
    <h2>Map</h2>
    {#if isChecked}
      <div class="switch" role="group" aria-label="Impact">
        <button type="button" aria-pressed={isBefore} onclick={() => (isBefore = true)}>Before negotiation</button>
        <button type="button" aria-pressed={!isBefore} onclick={() => (isBefore = false)}>After</button>
      </div>
    {/if}
  </div>
  <div class="scroller" bind:clientWidth={room}>
    <div class="canvas" style:zoom style:width="{drawing.width}px" style:height="{drawing.height}px">
      <svg width={drawing.width} height={drawing.height} aria-hidden="true">
        {#each ['arrow', 'conflict-arrow'] as id (id)}
          <marker
            {id}
            viewBox="0 0 8 8"
            refX="8"
            refY="4"
            markerWidth="9"
            markerHeight="9"
            markerUnits="userSpaceOnUse"
            orient="auto-start-reverse"
          >
            <path d="M0 0l8 4-8 4z" />
          </marker>
        {/each}
        {#each edges as edge, i (i)}
          {#if isShown(edge)}
            <path
              class="edge"
              class:conflict={isConflict(edge)}
              class:faded={isFaded(edge)}
              d={drawing.routes[i]!.path}
              stroke-dasharray={edge.kind && EDGE_KINDS[edge.kind].dashes}
              marker-start={edge.hasArrow ? `url(#${isConflict(edge) ? 'conflict-arrow' : 'arrow'})` : undefined}
            />
          {/if}
        {/each}
      </svg>
      {#each domains as domain, i (domain.id)}
        {@const { id, name, summary } = domain}
        <button
          type="button"
          class="placed"
          title={summary ? `${name}: ${summary}` : name}
          style:left="{drawing.centres[i]!.x}px"
          style:top="{drawing.centres[i]!.y}px"
          style:width="{NODE.width}px"
          style:height="{NODE.height}px"
          onclick={() => goTo(`domain-${id}`)}
          onpointerenter={() => (pointedAt = id)}
          onpointerleave={() => (pointedAt = undefined)}
        >
          <Node
            {domain}
            {isBefore}
            stage={order.findIndex((stage) => stage.includes(id)) + 1}
            step={stepOf(id)}
            isDoubted={!isBefore && omissions.some((omission) => omission.domain === id)}
          />
        </button>
      {/each}
      {#each edges as edge, i (i)}
        {@const { x, y, width } = drawing.routes[i]!}
        {#if isShown(edge)}
          <div class="placed" class:faded={isFaded(edge)} style:left="{x}px" style:top="{y}px" style:width="{width}px">
            <Label {edge} isConflict={isConflict(edge)} />
          </div>
        {/if}
      {/each}
    </div>
  </div>
  <Legend edges={edges.filter(isShown)} hasConflicts={edges.some(isConflict)} {order} />
</section>

<style>
  .heading {
    display: flex;
    align-items: baseline;
    justify-content: space-between;
    margin-bottom: 4px;
  }
  .switch {
    display: flex;
    gap: 2px;
  }
  .switch button {
    padding: 1px 8px;
    border: 1px solid transparent;
    border-radius: 4px;
  }
  .switch [aria-pressed='true'] {
    border-color: var(--vscode-inputOption-activeBorder, var(--line));
    background: var(--vscode-inputOption-activeBackground);
  }
  .scroller {
    overflow-x: auto;
    border: 1px solid var(--line);
    border-radius: 8px;
    background: radial-gradient(color-mix(in srgb, var(--vscode-foreground) 13%, transparent) 1px, transparent 1px) 0
      0 / 18px 18px;
  }
  .canvas {
    position: relative;
    margin: 0 auto;
  }
  svg {
    display: block;
    fill: var(--muted);
  }
  .edge {
    fill: none;
    stroke: var(--muted);
    stroke-width: 1.6;
    stroke-linecap: round;
  }
  .conflict {
    stroke: var(--vscode-plumbline-critical);
    stroke-width: 2.2;
  }
  #conflict-arrow {
    fill: var(--vscode-plumbline-critical);
  }
  .faded {
    opacity: 0.25;
  }
  .placed {
    position: absolute;
    translate: -50% -50%;
    border-radius: 8px;
  }
</style>
