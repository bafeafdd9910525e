// The objective and its bound over time, the methods, and the profile.

// Values are counts of the objective's unit.
const amount = (value) => (data.denominator === "1" ? String(value) : String(Number(value) / Number(data.denominator)));

function drawObjective(points, bounds) {
  const [width, height, top, bottom] = [byId("objective").clientWidth, 200, 12, 176];
  // Differences are taken exactly: large values that are close would all round to one float.
  const values = points.map(([, value]) => BigInt(value));
  // The first bounds are often far off, and would flatten all else.
  const shown = bounds.slice(Math.max(bounds.findLastIndex(([seconds]) => seconds <= points[0][0]), 0));
  const all = [...values, ...shown.map(([, value]) => BigInt(value))];
  const low = all.reduce((a, b) => (a < b ? a : b));
  const high = all.reduce((a, b) => (a > b ? a : b));
  const left = 16 + 7 * Math.max(amount(low).length, amount(high).length);
  const x = (seconds) => left + ((width - left - 12) * seconds) / data.seconds;
  const y = (value) => bottom - 10 - (bottom - top - 10) * (high > low ? Number(value - low) / Number(high - low) : 0.5);
  const step = ([seconds, value], index) => `${index ? "H" : "M"}${x(seconds)}${index ? "V" : " "}${y(BigInt(value))}`;
  const stairs = (steps) => `${steps.map(step).join("")}H${x(data.seconds)}`;
  const label = (text, atX, atY, anchor) => shape("text", { x: atX, y: atY, "text-anchor": anchor }, text);
  return shape(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": `${data.goal} over time` },
    shape("path", { class: "axis", d: `M${left} 0V${bottom}H${x(data.seconds)}` }),
    ...(shown.length ? [shape("path", { class: "bound", d: stairs(shown) }, tooltip(`bound ${amount(shown.at(-1)[1])}`))] : []),
    shape("path", { class: "curve", d: stairs(points) }),
    ...points.map(([seconds, value], index) =>
      shape("circle", { cx: x(seconds), cy: y(values[index]), r: 3 }, tooltip(`${amount(value)} after ${seconds} s`))),
    ...[...new Set([low, high])].map((value) => label(amount(value), left - 8, y(value) + 4, "end")),
    label("0 s", left, height - 6, "start"),
    label(`${data.seconds.toPrecision(3)} s`, x(data.seconds), height - 6, "end"),
  );
}

// A row is a name, a level, then figures. A click on a heading sorts by it.
function drawProfile(id, rows, titles) {
  const figure = (text) => Number(text.replaceAll(",", ""));
  const headings = titles.map((title, column) => {
    const heading = element("th", { title: "Sort" }, title ?? "");
    const order = (a, b) => (column < 2 ? a[column].localeCompare(b[column]) : figure(b[column]) - figure(a[column]));
    heading.onclick = () => drawProfile(id, [...rows].sort(order), titles);
    return heading;
  });
  const shown = (cells) => cells.filter((_, column) => titles[column]);
  const cell = (text, column) => element("td", {}, column === 1 && colours.has(text) ? swatch(text) : "", text);
  byId(id).replaceChildren(element("tr", {}, ...shown(headings)), ...rows.map((row) => element("tr", {}, ...shown(row.map(cell)))));
}

function drawMethods({ rows, idle }) {
  const lines = rows.map((cells) => tableRow("td", cells));
  lines.forEach((line, place) => line.firstChild.append(element("div", { class: "share", style: `width: ${rows[place][2]}` })));
  byId("methods").append(tableRow("th", ["method", "seconds", "share", "solutions", "gain", "bounds"]), ...lines);
  byId("idle").append(...idle.map((text) => element("span", {}, text)));
}

drawMethods(data.methods);
const FIGURES = ["calls", "values removed", "failures", "seconds"];
byId("goal").textContent = data.goal;
byId("objective").append(data.objective.length ? drawObjective(data.objective, data.bounds) : remark("No solution with an objective."));
drawProfile("levels", data.profile.levels, [null, "level", ...FIGURES]);
drawProfile("constraints", data.profile.constraints, ["constraint", "level", ...FIGURES]);
if (data.profile.learning) {
  byId("learning-summary").append(data.profile.learning);
  byId("backjumps").append(tableRow("th", ["clause", "decisions taken back"]), ...data.profile.backjumps.map((cells) => tableRow("td", cells)));
} else {
  byId("learning").remove();
}
if (!data.isRecorded) for (const each of document.querySelectorAll("#replay ~ section")) each.remove();
