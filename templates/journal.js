"use strict";

// The file does not depend on the day it is written, so the reader's clock decides this.
function markOverdue() {
  for (const cell of document.querySelectorAll("[data-due]")) {
    const overdue = new Date() > new Date(cell.dataset.due + "T23:59:59");
    cell.classList.toggle("warn", overdue);
    cell.querySelector("span").hidden = !overdue;
  }
}

// Only so many rows are laid out, which keeps ten years of batches quick to open and to search.
function enableSearch(search) {
  const rows = [...document.getElementById("batches").rows];
  const more = document.getElementById("more");
  const step = Number(more.dataset.step);
  const plain = (text) => text.toLowerCase().replace(/ё/g, "е");
  const texts = rows.map((row) => plain([...row.cells].map((cell) => cell.textContent).join(" ")));
  let limit = step;

  function show() {
    const words = plain(search.value).split(/\s+/);
    let found = 0;
    rows.forEach((row, index) => {
      const fits = words.every((word) => texts[index].includes(word));
      found += fits;
      row.hidden = !fits || found > limit;
    });
    document.getElementById("found").textContent = found;
    more.hidden = found <= limit;
  }
  search.addEventListener("input", () => { limit = step; show(); });
  more.addEventListener("click", () => { limit += step; show(); });
  show();
}

markOverdue();
if (document.getElementById("search")) enableSearch(document.getElementById("search"));
