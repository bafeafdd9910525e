// What the solve found: the header, a conflict, tours and rosters.

const hue = (number) => `hsl(${(number * 137.5) % 360} 62% 48%)`;
const section = (title, ...children) => element("section", {}, element("h2", {}, title), ...children);

function drawMap({ tours, points, depots }, rows) {
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis + 1]));
  const [left, top] = [Math.min(...xs), Math.max(...ys)];
  const scale = 600 / (Math.max(Math.max(...xs) - left, top - Math.min(...ys)) || 1);
  const at = (place) => [(xs[place] - left) * scale, (top - ys[place]) * scale];
  const size = [Math.max(...xs) - left, top - Math.min(...ys)].map((each) => each * scale + 20);
  const svg = shape("svg", { viewBox: `-10 -10 ${size.join(" ")}`, class: "map", role: "img", "aria-label": "Map of the tours" });
  const colours = new Map(tours.flatMap(({ path }, number) => path.map((place) => [place, hue(number)])));
  tours.forEach(({ path, cells }, number) => {
    const line = shape("polyline", { points: path.map(at).join(" "), stroke: hue(number) }, tooltip(`tour ${number + 1}: ${cells[0]}`));
    for (const each of [line, rows[number]]) {
      each.onpointerenter = each.onpointerleave = ({ type }) => {
        for (const node of [line, rows[number]]) node.classList.toggle("current", type === "pointerenter");
      };
    }
    svg.append(line);
  });
  points.forEach(([label], place) => {
    const [x, y] = at(place);
    const stop = { cx: x, cy: y, r: points.length > 300 ? 2 : 3.5, fill: colours.get(place) ?? "none" };
    const mark = place >= points.length - depots ? shape("rect", { x: x - 5, y: y - 5, width: 10, height: 10 }) : shape("circle", stop);
    svg.append(fill(mark, {}, [tooltip(label)]));
  });
  return svg;
}

function drawTours(fleet) {
  const rows = fleet.tours.map(({ cells }, number) => tableRow("td", [String(number + 1), ...cells]));
  rows.forEach((row, number) => row.firstChild.prepend(element("i", { style: `background: ${hue(number)}` })));
  const list = element("div", { class: "rows" }, element("table", { class: "tours" }, tableRow("th", ["tour", ...fleet.header]), ...rows));
  const both = fleet.points ? element("div", { class: "pair" }, drawMap(fleet, rows), list) : list;
  return section(`Tours of ${fleet.name}`, both, element("p", {}, fleet.note));
}

function drawRoster({ name, columns, rows, cap }) {
  const kinds = [...new Set(rows.flatMap((row) => row.slice(1)))].filter(Boolean).sort();
  const cell = (text) => element("td", text && kinds.length <= 40 ? { style: `--tint: ${hue(kinds.indexOf(text) + 4)}` } : {}, text);
  const lines = rows.map(([label, ...cells]) => element("tr", {}, element("th", { title: label }, shortened(label, 24)), ...cells.map(cell)));
  const table = element("table", { class: "roster" }, tableRow("th", ["", ...columns]), ...lines);
  return section(name, element("p", { class: "cap" }, cap), element("div", { class: "rows" }, table));
}

byId("headline").append(element("strong", { class: `tag ${data.status}` }, data.status), data.headline);
byId("summary").append(data.summary.join(" · "));
byId("replay").append(data.replay);
for (const [part, cap] of Object.entries({ ...data.caps, graph: data.graph.cap, profile: data.profile.cap })) {
  byId(`${part}-cap`).append(cap);
}
if (data.conflict) {
  const items = data.conflict.items.map(([what, where]) => element("li", {}, what, element("p", { class: "place" }, where)));
  byId("conflict").append(element("p", {}, data.conflict.verdict), element("ul", { class: "rows" }, ...items));
} else {
  byId("conflict").remove();
}
byId("plans").append(...data.fleets.map(drawTours), ...data.rosters.map(drawRoster));
