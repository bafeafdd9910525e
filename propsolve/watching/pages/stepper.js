// The domains, the event and the queues at each step. A step lists only the domains that differ from the one before.

const PRIORITIES = ["unary", "binary", "ternary", "linear", "quadratic", "cubic", "very slow"];
const domainRows = data.variables.map(({ name }) =>
  element("div", {}, element("span", { class: "name", title: name }, shortened(name, 26)), element("span", { class: "cells" })));
const queueCells = PRIORITIES.map(() => element("td"));
let currentStep = 0;

const statesAt = (last) => Object.assign([], ...data.steps.slice(0, last + 1).map((step) => step.domains));

function drawDomain(position, state, before, isCurrent) {
  const { cells } = data.variables[position];
  const row = domainRows[position];
  row.classList.toggle("current", isCurrent);
  graphCircles[position]?.classList.toggle("current", isCurrent);
  if (!cells) return row.lastChild.replaceChildren(state);
  const kept = state.indexOf("1") === state.lastIndexOf("1") ? "fixed" : "";
  const look = (place) => (state[place] === "1" ? kept : isCurrent && before?.[place] !== "0" ? "lost" : "gone");
  row.lastChild.replaceChildren(...cells.map((value, place) => element("span", { class: look(place) }, value)));
}

function drawEvent({ kind, text, cause, events }) {
  const tags = (events ?? [kind]).map((name) => element("span", { class: `tag ${kind}` }, name));
  byId("event").replaceChildren(element("p", {}, ...tags, element("strong", {}, text)));
  if (cause !== null) {
    const { title, level } = data.causes[cause];
    byId("event").append(element("p", {}, `Cause: ${title}`, ...(level ? [", at level ", swatch(level), level] : [])));
  }
}

function drawQueue(waiting, priority) {
  // One constraint may have several propagators in a row.
  const runs = [];
  for (const cause of waiting.slice(0, data.mostWaiting)) {
    if (runs.at(-1)?.cause === cause) runs.at(-1).count++;
    else runs.push({ cause, count: 1 });
  }
  const entries = runs.map(({ cause, count }) => {
    const { title, level } = data.causes[cause];
    return element("span", { class: "waiting", title }, swatch(level ?? "node"), count > 1 ? `${count} × ` : "", shortened(title, 44));
  });
  const rest = waiting.length > data.mostWaiting ? "and more" : waiting.length ? "" : "empty";
  queueCells[priority].replaceChildren(...entries, element("span", { class: "faint" }, rest));
}

// Browsers refuse more than about a hundred changes of the address in half a minute. Beyond those, only the last counts.
let [addressTimes, addressTimer] = [[], 0];

function writeAddress() {
  const write = () => history.replaceState(null, "", `#${currentStep + 1}`);
  clearTimeout(addressTimer);
  addressTimes = addressTimes.filter((time) => time > Date.now() - 30000);
  if (addressTimes.length < 50) {
    addressTimes.push(Date.now());
    write();
  } else {
    addressTimer = setTimeout(write, 600);
  }
}

function showStep(index) {
  currentStep = Math.max(0, Math.min(index, data.steps.length - 1));
  const step = data.steps[currentStep];
  const before = statesAt(currentStep - 1);
  statesAt(currentStep).forEach((state, position) => drawDomain(position, state, before[position], position === step.variable));
  drawEvent(step);
  step.queues.forEach(drawQueue);
  markNode(step.node);
  if (currentStep || location.hash) writeAddress();
  byId("slider").value = currentStep;
  byId("position").textContent = `${currentStep + 1} of ${data.steps.length}`;
  const [row, box] = [domainRows[step.variable], byId("domains")];
  if (row && (row.offsetTop < box.scrollTop || row.offsetTop + 20 > box.scrollTop + box.clientHeight)) {
    box.scrollTop = row.offsetTop - box.clientHeight / 2;
  }
}

function showNode(direction) {
  const starts = data.nodes.map((node) => node.step);
  const start = direction > 0 ? starts.find((step) => step > currentStep) : starts.findLast((step) => step < currentStep);
  showStep(start ?? direction * data.steps.length);
}

function startStepper() {
  byId("domains").append(...domainRows);
  byId("queues").append(...PRIORITIES.map((name, priority) => element("tr", {}, element("th", {}, name), queueCells[priority])));
  const slider = byId("slider");
  slider.max = data.steps.length - 1;
  slider.oninput = () => showStep(Number(slider.value));
  byId("previous").onclick = () => showStep(currentStep - 1);
  byId("next").onclick = () => showStep(currentStep + 1);
  byId("previous-node").onclick = () => showNode(-1);
  byId("next-node").onclick = () => showNode(1);
  document.onkeydown = (event) => {
    const direction = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!direction || event.altKey || event.metaKey || (event.target.tagName === "INPUT" && event.target !== slider)) return;
    event.preventDefault();
    if (event.shiftKey) showNode(direction);
    else showStep(currentStep + direction);
  };
  // An address that ends in #12 opens at that step.
  window.onhashchange = () => showStep((parseInt(location.hash.slice(1)) || 1) - 1);
  window.onhashchange();
}

if (data.steps.length) {
  startStepper();
} else {
  for (const part of ["controls", "state"]) byId(part).remove();
  byId("event").append(remark("No domain changed."));
}
