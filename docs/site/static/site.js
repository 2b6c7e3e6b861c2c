document.addEventListener("DOMContentLoaded", () => {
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
