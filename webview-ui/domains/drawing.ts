import { graphlib, layout } from '@dagrejs/dagre';
import { groupBy, unique } from '../../src/core/collections';
import type { Analysis } from '../../src/core/collab/analysis';
import { bareName, isRelated } from '../../src/core/collab/names';
import type { EdgeKind } from './look';

export const NODE = { width: 188, height: 86 };
const PORT_GAP = 16;
const ARROW = 9;
const LABEL = { height: 22, padding: 36, perCharacter: 7, maxWidth: 170 };

type Point = { x: number; y: number };

export interface Edge {
  /** The arrow points at the provider. Without one, these are only its two ends. */
  provider: string;
  consumer: string;
  hasArrow: boolean;
  /** None for a conflict where the two have no other link. */
  kind?: EdgeKind;
  label: string;
  /** Its place among the conflicts. */
  conflict?: number;
}

export interface Drawing {
  width: number;
  height: number;
  centres: Point[];
  routes: (Point & { path: string; width: number })[];
}

/** One edge for each pair, kind and direction. What a conflict is about gets an edge of its own. */
export function edgesOf({ domains, links, conflicts, order }: Analysis): Edge[] {
  const ids = unique([...order.flat(), ...domains.map(({ id }) => id)]);
  const isDrawable = (one: string, other: string): boolean => one !== other && ids.includes(one) && ids.includes(other);
  const between = (one: string, other: string, provider?: string): Pick<Edge, 'provider' | 'consumer' | 'hasArrow'> => {
    const first = provider ?? ids.find((id) => id === one || id === other)!;
    return { provider: first, consumer: first === one ? other : one, hasArrow: !!provider };
  };
  const single = links
    .filter(({ from, to }) => isDrawable(from, to))
    .map(({ from, to, type, resource, provider }): Edge => {
      const at = conflicts.findIndex(
        (one) => one.domains.includes(from) && one.domains.includes(to) && isRelated(one.resource, resource),
      );
      return {
        ...between(from, to, provider),
        kind: type,
        label: bareName(resource),
        conflict: at < 0 ? undefined : at,
      };
    });
  const edges = [...groupBy(single, ({ label, ...rest }) => JSON.stringify(rest)).values()].map((same) => {
    const labels = unique(same.map(({ label }) => label));
    return { ...same[0]!, label: labels.length > 1 ? `${labels[0]} +${labels.length - 1}` : labels[0]! };
  });
  const areJoined = (...pair: string[]): boolean =>
    edges.some((edge) => pair.includes(edge.provider) && pair.includes(edge.consumer));
  for (const { id, companions } of domains)
    for (const { source, action } of companions)
      if (action && isDrawable(id, source) && !areJoined(id, source))
        edges.push({ ...between(id, source, source), kind: 'companion', label: 'must adapt' });
  conflicts.forEach(({ domains: [one, other], resource }, conflict) => {
    if (isDrawable(one, other) && !edges.some((edge) => edge.conflict === conflict))
      edges.push({ ...between(one, other), label: bareName(resource) || 'conflict', conflict });
  });
  return edges;
}

/** Providers come first: to the left, or on top. */
export function draw(ids: string[], edges: Edge[], rankdir: 'LR' | 'TB'): Drawing {
  const graph = new graphlib.Graph({ multigraph: true });
  graph.setGraph({ rankdir, nodesep: 28, edgesep: 28, ranksep: 76, marginx: 20, marginy: 26 });
  const nodeOf = (id: string): string => `n${ids.indexOf(id)}`;
  for (const id of ids) graph.setNode(nodeOf(id), { ...NODE });
  const labels = edges.map(({ provider, consumer, label }, i) => {
    const width = Math.min(LABEL.maxWidth, LABEL.padding + LABEL.perCharacter * columnsOf(label));
    const box = { width, height: LABEL.height, labelpos: 'c' };
    graph.setEdge(nodeOf(provider), nodeOf(consumer), box, `e${i}`);
    return box as typeof box & Point;
  });
  layout(graph);
  const centres = ids.map((id) => graph.node(nodeOf(id)) as Point);
  const [along, across] = rankdir === 'LR' ? (['x', 'y'] as const) : (['y', 'x'] as const);
  const [length, breadth] = rankdir === 'LR' ? [NODE.width, NODE.height] : [NODE.height, NODE.width];
  const bends = edges.map(({ provider, consumer }, i) =>
    (graph.edge(nodeOf(provider), nodeOf(consumer), `e${i}`).points as Point[]).slice(1, -1),
  );

  /** An edge leaves a node facing where it goes. Where that would crowd them, the edges share the side evenly. */
  function portOf(id: string, edge: number): Point {
    const centre = centres[ids.indexOf(id)]!;
    const nextTo = (i: number): Point => bends[i]!.at(edges[i]!.provider === id ? 0 : -1)!;
    const sideOf = (i: number): number => Math.sign(nextTo(i)[along] - centre[along]);
    const neighbours = edges
      .flatMap(({ provider, consumer }, i) =>
        (provider === id || consumer === id) && sideOf(i) === sideOf(edge) ? i : [],
      )
      .sort((a, b) => nextTo(a)[across] - nextTo(b)[across]);
    const reach = breadth / 2 - PORT_GAP;
    const facing = neighbours.map((i) => Math.max(-reach, Math.min(reach, nextTo(i)[across] - centre[across])));
    const isCrowded = facing.some((offset, i) => i > 0 && offset - facing[i - 1]! < PORT_GAP);
    const at = neighbours.indexOf(edge);
    const offset = isCrowded ? ((at + 1) / (neighbours.length + 1) - 0.5) * breadth : facing[at]!;
    return { ...centre, [along]: centre[along] + (sideOf(edge) * length) / 2, [across]: centre[across] + offset };
  }

  const routes = edges.map(({ provider, consumer }, i) => {
    const [start, end] = [portOf(provider, i), portOf(consumer, i)];
    const forward = Math.sign(end[along] - start[along]);
    const tail = { ...start, [along]: start[along] + forward * ARROW };
    const label = labels[i]!;
    // Straight through its label, and alongside any node that it passes.
    const straight = bends[i]!.flatMap((bend, at) => {
      const isLabel = bend[along] === label[along];
      const reach = isLabel ? (rankdir === 'LR' ? label.width : label.height) : at % 2 ? length : 0;
      return [-1, 1].map((side) => ({ ...bend, [along]: bend[along] + (side * forward * reach) / 2 }));
    });
    return { x: label.x, y: label.y, width: label.width, path: curveThrough([start, tail, ...straight, end], along) };
  });
  const { width = 0, height = 0 } = graph.graph();
  return { width, height, centres, routes };
}

function columnsOf(text: string): number {
  return text.length + (text.match(/\p{sc=Han}/gu)?.length ?? 0);
}

function curveThrough(points: Point[], along: keyof Point): string {
  const text = ({ x, y }: Point): string => `${x} ${y}`;
  return points
    .map((point, i) => {
      const from = points[i - 1];
      if (!from) return `M${text(point)}`;
      const middle = { [along]: (from[along] + point[along]) / 2 };
      return `C${text({ ...from, ...middle })} ${text({ ...point, ...middle })} ${text(point)}`;
    })
    .join('');
}
