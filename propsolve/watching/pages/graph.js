// The constraint graph. A binary constraint is a line, and any other a square that is tied to its variables.

const GRAPH_WIDTH = Math.min(640, byId("graph").clientWidth);
const GRAPH_HEIGHT = 340;

// Fruchterman and Reingold's springs, from a fixed start so that the page always looks the same.
function layOut(count, springs) {
  const points = Array.from({ length: count }, (_, index) => {
    const radius = Math.sqrt(index + 1);
    return { x: radius * Math.cos(index * 2.4), y: radius * Math.sin(index * 2.4) };
  });
  const rounds = count > 500 ? 60 : 250;
  for (let round = 0; round < rounds; round++) {
    const forces = points.map((point) => ({ x: -0.4 * point.x, y: -0.4 * point.y }));
    const push = (a, b, strength) => {
      const x = points[a].x - points[b].x;
      const y = points[a].y - points[b].y;
      const scale = strength(x * x + y * y + 1e-4);
      forces[a].x += scale * x;
      forces[a].y += scale * y;
      forces[b].x -= scale * x;
      forces[b].y -= scale * y;
    };
    const repulsion = (square) => 1 / square;
    const attraction = (square) => -Math.sqrt(square) * Math.min(1, count / springs.length);
    for (let a = 0; a < count; a++) for (let b = 0; b < a; b++) push(a, b, repulsion);
    for (const [a, b] of springs) push(a, b, attraction);
    const stride = 0.1 * Math.sqrt(count) * (1 - round / rounds) ** 2;
    points.forEach((point, index) => {
      const scale = Math.min(1, stride / (Math.hypot(forces[index].x, forces[index].y) + 1e-9));
      point.x += scale * forces[index].x;
      point.y += scale * forces[index].y;
    });
  }
  for (const [axis, length, margin] of [["x", GRAPH_WIDTH, 50], ["y", GRAPH_HEIGHT, 24]]) {
    const low = Math.min(...points.map((point) => point[axis]));
    const span = Math.max(...points.map((point) => point[axis])) - low;
    for (const point of points) point[axis] = margin + (length - 2 * margin) * (span ? (point[axis] - low) / span : 0.5);
  }
  return points;
}

// Returns the circle of each variable.
function drawGraph({ variables, constraints }) {
  let count = variables.length;
  const hubs = constraints.map(({ scope }) => (scope.length === 2 ? null : count++));
  const ties = constraints.map(({ scope }, number) => (hubs[number] === null ? [scope] : scope.map((x) => [hubs[number], x])));
  const points = layOut(count, ties.flat());
  const svg = shape("svg", { viewBox: `0 0 ${GRAPH_WIDTH} ${GRAPH_HEIGHT}`, role: "img", "aria-label": "Constraint graph" });
  const isSparse = ties.flat().length < 300;
  const radius = count < 100 ? 6 : 3;
  const repeats = new Map();

  // Constraints on one pair bow away from each other.
  function curve(tie) {
    const ends = [...tie].sort((a, b) => a - b);
    const repeat = repeats.get(String(ends)) ?? 0;
    repeats.set(String(ends), repeat + 1);
    const [a, b] = ends.map((index) => points[index]);
    const bow = ((repeat % 2 ? 9 : -9) * Math.ceil(repeat / 2)) / (Math.hypot(a.x - b.x, a.y - b.y) + 1);
    return `M${a.x} ${a.y}Q${(a.x + b.x) / 2 + bow * (a.y - b.y)} ${(a.y + b.y) / 2 + bow * (b.x - a.x)} ${b.x} ${b.y}`;
  }

  constraints.forEach(({ title, level }, number) => {
    const group = shape("g", { "data-level": level, stroke: colourOf(level) }, tooltip(`${title}\nlevel: ${level}`));
    const d = ties[number].map(curve).join("");
    group.append(shape("path", { d, fill: "none", "stroke-width": isSparse ? 1.6 : 0.8, opacity: isSparse ? 0.8 : 0.5 }));
    if (hubs[number] !== null) {
      const { x, y } = points[hubs[number]];
      const side = 1.5 * radius;
      group.append(shape("rect", { x: x - side / 2, y: y - side / 2, width: side, height: side, fill: colourOf(level) }));
    }
    svg.append(group);
  });
  const circles = variables.map((name, index) =>
    shape("circle", { cx: points[index].x, cy: points[index].y, r: radius }, tooltip(name)));
  svg.append(...circles);
  if (variables.length <= 60) {
    svg.append(...variables.map((name, index) => shape("text", { x: points[index].x, y: points[index].y - 10 }, shortened(name, 16))));
  }
  byId("graph").append(svg);
  for (const level of new Set(constraints.map((each) => each.level))) {
    byId("legend").append(element("span", {}, swatch(level), level));
  }
  return circles;
}

const graphCircles = drawGraph(data.graph);
byId("structure").append(...data.structure.map(([measure, value]) => element("span", {}, `${measure}: ${value}`)));
