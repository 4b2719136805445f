// The audited table: choosing a cell, showing its evidence, and filtering by verdict.
document.querySelectorAll(".exact .audit:not([data-ready])").forEach((audit) => {
  audit.dataset.ready = "";
  const data = JSON.parse(audit.querySelector("script").textContent);
  const body = audit.querySelector("tbody");
  const panel = audit.querySelector(".evidence");
  const filters = [...audit.querySelectorAll("[data-filter]")];
  const cells = [...body.querySelectorAll("th, td")];
  const width = data.headings.length;
  const verdicts = cells.map((cell) => cell.className);
  const dependents = cells.map(() => []);
  data.cells.forEach((record, at) => record?.[4].forEach((source) => dependents[source].push(at)));
  const wanted = new Set();
  let chosen = 0;
  let framed = [];
  if (!cells.length) return;

  const name = (at) => `${data.headings[at % width]}[${data.labels[Math.floor(at / width)]}]`;
  const isFinding = (at) => data.marks[verdicts[at]]?.finding;
  const isShown = (at) => !cells[at].parentElement.hidden;

  function element(tag, content, className = "") {
    const made = Object.assign(document.createElement(tag), { className });
    made.append(...[content].flat());
    return made;
  }

  function links(places, kind) {
    return places.map((at) => {
      const repair = data.cells[at]?.[5] ? `, read ${data.cells[at][5]}` : "";
      const button = element("button", `${name(at)} = ${cells[at].textContent}${repair}`, kind);
      button.addEventListener("click", () => go(at));
      return button;
    });
  }

  function describe(at) {
    const place = element("p", name(at), "place");
    if (!data.cells[at]) return [place, element("p", "Nothing printed here was audited.")];
    const [formula, numbers, exact, evidence, precedents, repair, reliable] = data.cells[at];
    const mark = data.marks[verdicts[at]];
    const printed = cells[at].textContent;
    place.append(" ", element("span", `${mark.sign} ${verdicts[at]}`, `verdict ${verdicts[at]}`));
    const typeset = element("div", []);
    typeset.innerHTML = data.formulas[formula]; // escaped when the page was written
    const sentences = evidence.length ? evidence.map((k) => data.sentences[k]) : [mark.meaning];
    const entries = {
      Formula: formula ? [typeset] : [],
      "Numbers put in": numbers,
      "Exact value, with no cell rounded": exact,
      "Reliable significant digits": reliable === null ? "" : `${reliable}${mark.finding ? ", once it is right" : ""}`,
      Evidence: sentences.map((text) => element("p", text)),
      Precedents: links(precedents, "precedent"),
      Dependents: links(dependents[at], "dependent"),
    };
    const list = Object.entries(entries)
      .filter(([, content]) => content.length)
      .flatMap(([term, content]) => [element("dt", term), element("dd", content)]);
    const reading = repair === null
      ? ["Printed ", element("b", printed), "."]
      : ["For ", element("b", printed), " read ", element("b", repair), "."];
    return [place, element("p", reading), element("dl", list)];
  }

  function choose(at) {
    cells[chosen].removeAttribute("aria-selected");
    cells[chosen].tabIndex = -1;
    framed.forEach((place) => cells[place].classList.remove("precedent", "dependent"));
    const precedents = data.cells[at]?.[4] ?? [];
    precedents.forEach((place) => cells[place].classList.add("precedent"));
    dependents[at].forEach((place) => cells[place].classList.add("dependent"));
    framed = [...precedents, ...dependents[at]];
    chosen = at;
    cells[at].tabIndex = 0;
    cells[at].setAttribute("aria-selected", "true");
    panel.replaceChildren(...describe(at));
    panel.scrollTop = 0;
  }

  function go(at) {
    if (!isShown(at)) filter("");
    choose(at);
    cells[at].focus({ preventScroll: true });
    cells[at].scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  // Chooses a cell and scrolls the table to it, leaving the page and the focus where they are.
  function reveal(at) {
    const frame = audit.querySelector(".scroll");
    const [inner, outer] = [cells[at].getBoundingClientRect(), frame.getBoundingClientRect()];
    choose(at);
    const [right, top] = [inner.right - outer.left, inner.top - outer.top];
    const inView = (place, size) => place > size * 0.15 && place < size * 0.9;
    frame.scrollBy(
      inView(right, outer.width) ? 0 : right - outer.width * 0.7,
      inView(top, outer.height) ? 0 : top - outer.height / 2,
    );
  }

  const isWanted = (at) => (wanted.size ? wanted.has(verdicts[at]) : isFinding(at));

  function nextFinding(direction) {
    for (let step = 1; step <= cells.length; step++) {
      const at = (chosen + direction * step + cells.length) % cells.length;
      if (isWanted(at)) return at;
    }
    return chosen;
  }

  function nextRow(direction, count) {
    let found = chosen;
    for (let at = chosen + direction * width; count && cells[at]; at += direction * width) {
      if (isShown(at)) [found, count] = [at, count - 1];
    }
    return found;
  }

  function filter(verdict) {
    if (!verdict) wanted.clear();
    else if (!wanted.delete(verdict)) wanted.add(verdict);
    for (const button of filters) {
      const own = button.dataset.filter;
      button.setAttribute("aria-pressed", own ? wanted.has(own) : !wanted.size);
    }
    const kept = (at) => !wanted.size || wanted.has(verdicts[at]);
    const rows = new Set(cells.filter((_, at) => kept(at)).map((cell) => cell.parentElement));
    cells.forEach((cell, at) => cell.classList.toggle("filtered", at % width > 0 && !kept(at)));
    for (const row of body.rows) row.hidden = !rows.has(row);
    reveal(kept(chosen) ? chosen : nextFinding(1));
  }

  const moves = {
    ArrowLeft: () => chosen - (chosen % width > 0),
    ArrowRight: () => chosen + (chosen % width < width - 1),
    ArrowUp: () => nextRow(-1, 1),
    ArrowDown: () => nextRow(1, 1),
    PageUp: () => nextRow(-1, 10),
    PageDown: () => nextRow(1, 10),
    Home: () => chosen - (chosen % width),
    End: () => chosen - (chosen % width) + width - 1,
    n: () => nextFinding(1),
    p: () => nextFinding(-1),
  };

  body.addEventListener("keydown", (event) => {
    const move = moves[event.key] ?? moves[event.key.toLowerCase()];
    if (!move || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    event.stopPropagation(); // a notebook has its own uses for these keys
    go(move());
  });
  body.addEventListener("click", (event) => {
    const at = cells.indexOf(event.target.closest("th, td"));
    if (at >= 0) go(at);
  });
  body.addEventListener("focusin", (event) => {
    if (event.target === cells[chosen]) choose(chosen);
  });
  filters.forEach((button) => button.addEventListener("click", () => filter(button.dataset.filter)));
  audit.querySelector(".next").addEventListener("click", () => go(nextFinding(1)));
  for (const button of audit.querySelectorAll("[data-cell]")) {
    button.addEventListener("click", () => go(Number(button.dataset.cell)));
  }

  const fromCorner = (at) => at / width + 3 * (at % width);
  const findings = [...cells.keys()].filter(isFinding).sort((a, b) => fromCorner(a) - fromCorner(b));
  audit.querySelector(".next").hidden = !findings.length;
  if (findings.length) reveal(findings[0]);
  else cells[0].tabIndex = 0;
});
