"use strict";

// The titles of a picture show at once and on touch, which a browser's own tooltips do not.
const tip = Object.assign(document.createElement("div"), { id: "tip", role: "tooltip", hidden: true });
document.body.append(tip);
for (const title of document.querySelectorAll("svg g > title")) {
  title.parentNode.dataset.tip = title.textContent;
  title.remove();
}

let hovered = null;
function explain(subject, x, y) {
  hovered?.classList.remove("hovered");
  hovered = subject;
  tip.hidden = !subject;
  if (!subject) return;
  subject.classList.add("hovered");
  tip.textContent = subject.dataset.tip;
  const { clientWidth, clientHeight } = document.documentElement;
  const fitsBelow = y + 18 + tip.offsetHeight < clientHeight;
  tip.style.left = `${Math.max(4, Math.min(x + 14, clientWidth - tip.offsetWidth - 4))}px`;
  tip.style.top = `${fitsBelow ? y + 18 : Math.max(4, y - tip.offsetHeight - 10)}px`;
}
for (const type of ["pointermove", "pointerdown"]) {
  document.addEventListener(type, (event) => explain(event.target.closest?.("[data-tip]"), event.clientX, event.clientY));
}
document.addEventListener("wheel", () => explain(null), { passive: true });
document.addEventListener("pointercancel", () => explain(null));

// A cell with a number has it in `data-key`. One with nothing to show comes last either way.
function compare(a, b, direction) {
  const [x, y] = [a, b].map((cell) => cell.dataset.key ?? cell.textContent);
  if (x === "" || y === "") return (x === "") - (y === "");
  return direction * ("key" in a.dataset ? x - y : x.localeCompare(y, "en", { numeric: true }));
}
for (const head of document.querySelectorAll(".sortable th")) {
  head.addEventListener("click", () => {
    const direction = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of head.parentNode.cells) other.removeAttribute("aria-sort");
    head.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
    const body = head.closest("table").tBodies[0];
    const column = head.cellIndex;
    body.append(...[...body.rows].sort((a, b) => compare(a.cells[column], b.cells[column], direction)));
  });
}
