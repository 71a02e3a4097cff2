"use strict";
const collator = new Intl.Collator("en", { numeric: true });
const toNumber = (text) => Number(text.replaceAll(",", "").replace("inf", "Infinity"));

function sortBy(heading, body) {
  const sign = heading.ariaSort === "ascending" ? -1 : 1;
  const compare = heading.classList.contains("n")
    ? (a, b) => toNumber(a) - toNumber(b) || 0
    : collator.compare;
  const text = (row) => row.cells[heading.cellIndex].textContent;
  // Empty cells go last in either direction.
  const rows = [...body.rows].sort(
    (a, b) => !text(a) - !text(b) || sign * compare(text(a), text(b)),
  );
  for (const other of heading.parentElement.cells) other.ariaSort = null;
  heading.ariaSort = sign > 0 ? "ascending" : "descending";
  body.append(...rows);
}

function filter(query, body) {
  const words = query.toLowerCase().split(/\s+/);
  let shown = 0;
  for (const row of body.rows) {
    const text = [...row.cells].map((cell) => cell.textContent.toLowerCase()).join(" ");
    row.hidden = !words.every((word) => text.includes(word));
    shown += !row.hidden;
  }
  return query ? shown + " of " + body.rows.length + " rows" : "";
}

for (const block of document.querySelectorAll("details.table")) {
  const body = block.querySelector("tbody");
  if (!body) continue;
  for (const heading of block.querySelectorAll("th")) {
    heading.addEventListener("click", () => sortBy(heading, body));
  }
  block.querySelector("input").addEventListener("input", (event) => {
    block.querySelector("output").value = filter(event.target.value, body);
  });
}

// A link opens the folds around its target, and a printout shows every section's figures.
function reveal(id) {
  const target = document.getElementById(id);
  for (let part = target; part; part = part.parentElement) {
    if (part.matches("details")) part.open = true;
  }
  target?.scrollIntoView();
}
for (const link of document.querySelectorAll("a[href^='#']")) {
  link.addEventListener("click", () => reveal(link.hash.slice(1)));
}
reveal(location.hash.slice(1));

let openedToPrint = [];
addEventListener("beforeprint", () => {
  openedToPrint = [...document.querySelectorAll("details.fold:not([open])")];
  for (const fold of openedToPrint) fold.open = true;
});
addEventListener("afterprint", () => {
  for (const fold of openedToPrint) fold.open = false;
});
