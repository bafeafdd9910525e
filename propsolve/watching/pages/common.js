// What the parts of the page share. Text is only ever appended as text, never parsed as markup.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

const element = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const shape = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const tooltip = (text) => shape("title", {}, text);
const remark = (text) => element("p", { class: "faint" }, text);
// Names tend to differ at their ends, so it is the middle that goes.
const shortened = (text, most) => (text.length > most ? `${text.slice(0, (most - 1) >> 1)}…${text.slice(-(most >> 1))}` : text);
const tableRow = (tag, cells) => element("tr", {}, ...cells.map((text) => element(tag, {}, text)));

// Ordinary levels are cool, and strong ones warm.
const colours = new Map([
  ["domain", "#2f6fd0"], ["bounds", "#14a3a3"], ["value", "#7cb8e8"],
  ["partial", "#6f8f3c"], ["custom", "#7a5fd0"], ["node", "#98a2b3"],
]);
const WARM = ["#e8710a", "#c2298a", "#b8900a", "#a0402a", "#f07fa8", "#8a5a20", "#d83030"];
let strongLevels = 0;

function colourOf(level) {
  if (!colours.has(level)) colours.set(level, WARM[strongLevels++ % WARM.length]);
  return colours.get(level);
}

const swatch = (level) => element("i", { style: `background: ${colourOf(level)}` });
