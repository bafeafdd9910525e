// Search and zoom in the Gantt chart. To zoom is to widen the sheet, and then to fit the ticks and the names to it.

function startSchedule() {
  const [chart, sheet, find, magnify] = ["chart", "sheet", "find", "magnify"].map(byId);
  const [LETTER, TICK_WIDTH, LEAST_WIDTH] = [6.6, 80, 480];
  const tasks = [...sheet.querySelectorAll(".task")].map((node) => {
    const [title, box, label] = node.children;
    const [start, length] = ["x", "width"].map((name) => parseFloat(box.getAttribute(name)) / 100);
    const words = title.textContent;
    return { node, label, start, length, words, name: words.slice(0, words.lastIndexOf(": ")) };
  });
  const margin = () => sheet.querySelector(".label").offsetWidth;
  let [width, matches, place] = [0, [], 0];

  // The time in the middle of the view stays there.
  function zoom() {
    const view = chart.clientWidth - margin();
    const middle = width ? (chart.scrollLeft + view / 2) / width : 0;
    width = Math.max(view, LEAST_WIDTH) * 2 ** (magnify.value / 10);
    sheet.style.width = `${margin() + width}px`;
    chart.scrollLeft = middle * width - view / 2;
    const sets = [...sheet.querySelectorAll(".axis g")];
    const fitting = sets.findLast((each) => each.dataset.count * TICK_WIDTH <= width) ?? sets[0];
    for (const each of sets) each.style.display = each === fitting ? "" : "none";
    for (const { label, name, length } of tasks.filter((each) => each.label)) {
      label.textContent = [name, name.split(" ").at(-1)].find((each) => LETTER * each.length <= length * width - 2) ?? "";
    }
  }

  function pick(task) {
    sheet.querySelector(".current")?.classList.remove("current");
    task?.node.classList.add("current");
    byId("picked").textContent = task?.words ?? "";
  }

  function reveal(task) {
    pick(task);
    byId("found").textContent = !find.value ? "" : task ? `${place + 1} of ${matches.length}` : "no such task";
    if (!task) return;
    const [box, view] = [task.node.children[1], chart].map((each) => each.getBoundingClientRect());
    chart.scrollLeft = (task.start + task.length / 2) * width - (chart.clientWidth - margin()) / 2;
    chart.scrollTop += box.top - view.top - chart.clientHeight / 2;
  }

  // The very name comes first, and Enter goes on to the next.
  find.oninput = () => {
    const plain = (words) => words.toLowerCase().replace(/\s+/g, " ").trim();
    const wanted = plain(find.value);
    matches = wanted ? tasks.filter(({ name }) => plain(name).includes(wanted)) : [];
    matches.sort((a, b) => (plain(b.name) === wanted) - (plain(a.name) === wanted) || a.start - b.start);
    const found = new Set(matches);
    for (const task of tasks) task.node.classList.toggle("dimmed", wanted !== "" && !found.has(task));
    reveal(matches[(place = 0)]);
  };
  find.onkeydown = (event) => {
    if (event.key === "Enter" && matches.length) reveal(matches[(place = (place + 1) % matches.length)]);
  };
  for (const task of tasks) task.node.onclick = () => pick(task);
  magnify.oninput = () => {
    zoom();
    if (matches.length) reveal(matches[place]);
  };
  addEventListener("resize", zoom);
  zoom();
}

if (byId("schedule")) startSchedule();
