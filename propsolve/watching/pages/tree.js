// The search tree. Each leaf has a column, and a parent stands over the middle of its children.

const LABELLED_COLUMN = 76;

function placeNodes(nodes) {
  const places = nodes.map(() => ({ children: [] }));
  nodes.forEach(({ parent }, index) => {
    places[index].row = parent === null ? 0 : places[parent].row + 1;
    if (parent !== null) places[parent].children.push(places[index]);
  });
  let columns = 0;
  for (const place of places) if (!place.children.length) place.column = columns++;
  for (const place of [...places].reverse()) {
    place.column ??= (place.children[0].column + place.children.at(-1).column) / 2;
  }
  return { places, columns, rows: Math.max(1, ...places.map((place) => place.row)) };
}

const tree = placeNodes(data.nodes);
const treeCursor = shape("circle", { class: "current", r: 8 });
let currentNode = null;

function markNode(index) {
  currentNode = index;
  const { x, y } = tree.places[index];
  fill(treeCursor, { cx: x, cy: y }, []);
  const box = byId("tree");
  if (x < box.scrollLeft || x > box.scrollLeft + box.clientWidth) box.scrollLeft = x - box.clientWidth / 2;
  if (y < box.scrollTop || y > box.scrollTop + box.clientHeight) box.scrollTop = y - box.clientHeight / 2;
}

function drawTree() {
  const box = byId("tree");
  const zoomed = (fitted, full) => fitted * Math.max(1, full / fitted) ** (byId("zoom").value / 100);
  const across = zoomed(Math.max(box.clientWidth - 40, 100) / tree.columns, LABELLED_COLUMN);
  const down = zoomed(Math.min(60, 290 / tree.rows), 40);
  for (const place of tree.places) {
    place.x = 12 + (place.column + 0.5) * across;
    place.y = 14 + place.row * down;
  }
  const d = tree.places.flatMap(({ x, y, children }) => children.map((child) => `M${x} ${y}L${child.x} ${child.y}`));
  const size = { width: 24 + tree.columns * across, height: 28 + tree.rows * down };
  const svg = shape("svg", { ...size, role: "img", "aria-label": "Search tree" }, shape("path", { d: d.join("") }));
  const radius = Math.max(1.5, Math.min(5, across / 2.5, down / 2.5));
  data.nodes.forEach(({ label, outcome, step }, index) => {
    const { x, y, row } = tree.places[index];
    const r = outcome === "solution" ? Math.max(radius, 4) : radius;
    const circle = shape("circle", { cx: x, cy: y, r, class: outcome ?? "" }, tooltip(outcome ? `${label}: ${outcome}` : label));
    circle.onclick = () => showStep(step);
    svg.append(circle);
    if (row && across >= LABELLED_COLUMN - 20 && down >= 24) svg.append(shape("text", { x, y: y - 9 }, shortened(label, 14)));
  });
  box.replaceChildren(svg);
  if (currentNode !== null) markNode(currentNode);
  if (data.steps.length) svg.append(treeCursor);
}

if (data.nodes.length) {
  drawTree();
  byId("zoom").oninput = window.onresize = drawTree;
} else {
  byId("tree").append(remark("There was no search."));
}
