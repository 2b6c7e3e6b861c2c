// A page opened as a file may not read the others, which the excerpts under search results need.
if (location.protocol === "file:") DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;

// Figures, equations and opened code move a link's target as they load. It is kept in view until the reader moves.
const keepInView = new ResizeObserver(() => document.querySelector(":target")?.scrollIntoView());
keepInView.observe(document.querySelector("article"));
for (const action of ["wheel", "pointerdown", "keydown"]) addEventListener(action, () => keepInView.disconnect());

document.addEventListener("DOMContentLoaded", () => {
  // A figure opens at its full size.
  for (const image of document.querySelectorAll("article img:not(a img)")) {
    const link = Object.assign(document.createElement("a"), { href: image.src });
    image.replaceWith(link);
    link.append(image);
  }

  // A long text in a table keeps a readable width, and the table scrolls.
  for (const cell of document.querySelectorAll("article td")) {
    if (cell.textContent.length > 45) cell.classList.add("prose");
  }

  // Every code cell folds. Those that carry the theory start open.
  const folds = document.querySelectorAll(".cell details");
  if (!folds.length) return;
  for (const fold of document.querySelectorAll(".cell.tag_open details")) fold.open = true;
  const bar = document.createElement("p");
  for (const [label, open] of [["Show all code", true], ["Hide all code", false]]) {
    const button = Object.assign(document.createElement("button"), { textContent: label, className: "fold-all" });
    button.addEventListener("click", () => folds.forEach((fold) => (fold.open = open)));
    bar.append(button);
  }
  document.querySelector("article h1").after(bar);
});
