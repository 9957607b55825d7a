<script lang="ts">
  import { graphlib, layout } from '@dagrejs/dagre';
  import type { Execution } from '../../src/core/execute/execution';
  import { STATE_NAMES } from '../../src/core/execute/labels';
  import type { PlanTask } from '../../src/core/plan/plan';
  import { TASK_ICONS } from '../../src/extension/plan/plan-status';
  import Icon from '../shared/Icon.svelte';

  const [WIDTH, HEIGHT] = [230, 30];

  type Point = { x: number; y: number };

  let { tasks, execution }: { tasks: PlanTask[]; execution?: Execution } = $props();
  // As text, so that progress updates do not lay the graph out again.
  const shape = $derived(
    JSON.stringify(
      tasks.map(({ id, depends_on }) =>
        depends_on.map((other) => tasks.findIndex((task) => task.id === other && other !== id)),
      ),
    ),
  );
  const drawing = $derived.by(() => {
    const dependencies: number[][] = JSON.parse(shape);
    const graph = new graphlib.Graph().setGraph({
      rankdir: 'LR',
      nodesep: 8,
      edgesep: 8,
      ranksep: 36,
      marginx: 2,
      marginy: 2,
    });
    dependencies.forEach((_, at) => graph.setNode(`n${at}`, { width: WIDTH, height: HEIGHT }));
    dependencies.forEach((needed, at) => needed.forEach((other) => graph.setEdge(`n${other}`, `n${at}`, {})));
    layout(graph);
    const centre = (name: string): Point => graph.node(name) as Point;
    const edges = graph.edges().map((edge) => {
      const [from, to] = [centre(edge.v), centre(edge.w)];
      const bends = (graph.edge(edge).points as Point[]).slice(2, -2);
      return curveThrough([
        { x: from.x + WIDTH / 2, y: from.y },
        ...bends.flatMap((bend, i) =>
          i % 2 ? [] : [-1, 1].map((side) => ({ x: bend.x + (side * WIDTH) / 2, y: bend.y })),
        ),
        { x: to.x - WIDTH / 2, y: to.y },
      ]);
    });
    const { width = 0, height = 0 } = graph.graph();
    return { width, height, edges, centres: dependencies.map((_, at) => centre(`n${at}`)) };
  });

  function curveThrough(points: Point[]): string {
    return points
      .map(({ x, y }, i) => {
        const from = points[i - 1];
        return from ? `C${(from.x + x) / 2} ${from.y} ${(from.x + x) / 2} ${y} ${x} ${y}` : `M${x} ${y}`;
      })
      .join('');
  }
</script>

<section>
  <h2>Order</h2>
  <div class="scroller">
    <div class="canvas" style:width="{drawing.width}px" style:height="{drawing.height}px">
      <svg width={drawing.width} height={drawing.height} aria-hidden="true">
        <marker id="arrow" viewBox="0 0 6 6" refX="6" refY="3" markerWidth="6" markerHeight="6">
          <path d="M0 0l6 3-6 3z" />
        </marker>
        {#each drawing.edges as d, i (i)}<path class="edge" {d} marker-end="url(#arrow)" />{/each}
      </svg>
      {#each tasks as { id, title }, i (id)}
        {@const state = execution?.tasks.find((task) => task.id === id)?.state}
        <button
          type="button"
          {title}
          style:left="{drawing.centres[i]!.x - WIDTH / 2}px"
          style:top="{drawing.centres[i]!.y - HEIGHT / 2}px"
          style:width="{WIDTH}px"
          style:height="{HEIGHT}px"
          onclick={() => document.getElementById(`task-${id}`)?.focus()}
        >
          {#if state}<Icon {...TASK_ICONS[state]} label={STATE_NAMES[state]} />{/if}
          <span class="clip"><strong>{id}</strong> {title}</span>
        </button>
      {/each}
    </div>
  </div>
</section>

<style>
  .scroller {
    overflow-x: auto;
  }
  .canvas {
    position: relative;
  }
  svg {
    display: block;
    fill: var(--muted);
  }
  .edge {
    fill: none;
    stroke: var(--muted);
  }
  button {
    position: absolute;
    display: flex;
    align-items: center;
    gap: 6px;
    padding: 0 8px;
    border: 1px solid var(--line);
    border-radius: 6px;
    background: var(--tint);
  }
  button:hover {
    border-color: var(--vscode-focusBorder);
  }
</style>
