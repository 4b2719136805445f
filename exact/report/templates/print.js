// Paper neither scrolls nor unfolds: open every fold, and cut wide tables into panels.
(() => {
  const PAGE_WIDTH = 62; // in ems of a printed table
  const PROSE_WIDTH = 11;
  let undo = [];

  function panels(table) {
    const em = parseFloat(getComputedStyle(table).fontSize);
    const widths = [...table.rows[0].cells].map((cell) =>
      cell.matches(".prose, .long") ? PROSE_WIDTH : cell.offsetWidth / em);
    const groups = [[0]];
    widths.slice(1).forEach((width, k) => {
      const used = groups.at(-1).reduce((sum, column) => sum + widths[column], 0);
      if (groups.at(-1).length > 1 && used + width > PAGE_WIDTH) groups.push([0]);
      groups.at(-1).push(k + 1);
    });
    return groups;
  }

  function panel(table, columns) {
    const copy = table.cloneNode(true);
    for (const row of copy.rows) {
      row.replaceChildren(...columns.map((column) => row.cells[column]));
      row.hidden = columns.length > 1 && [...row.cells].slice(1).every((cell) => !cell.textContent);
      for (const cell of row.cells) {
        cell.classList.remove("precedent", "dependent", "filtered");
        cell.removeAttribute("aria-selected");
      }
    }
    return copy;
  }

  function shrink(formula) {
    const em = parseFloat(getComputedStyle(formula).fontSize);
    const excess = formula.getBoundingClientRect().width / em / (PAGE_WIDTH / 2.2);
    if (excess <= 1) return;
    formula.style.zoom = 1 / excess;
    undo.push(() => formula.style.removeProperty("zoom"));
  }

  addEventListener("beforeprint", () => {
    for (const fold of document.querySelectorAll("details:not([open])")) {
      fold.open = true;
      undo.push(() => (fold.open = false));
    }
    document.querySelectorAll(".line math").forEach(shrink);
    for (const frame of document.querySelectorAll(".scroll:not(.on-screen)")) {
      const table = frame.querySelector("table");
      const paper = Object.assign(document.createElement("div"), { className: "on-paper" });
      paper.append(...panels(table).map((columns) => panel(table, columns)));
      frame.after(paper);
      frame.classList.add("on-screen");
      undo.push(() => paper.remove(), () => frame.classList.remove("on-screen"));
    }
  });
  addEventListener("afterprint", () => {
    undo.forEach((step) => step());
    undo = [];
  });
})();
