"use strict";
// Sorts and filters the rows that the page already holds. It writes only textContent, so users' text stays text.
const ROWS_AT_FIRST = 100;
const table = document.getElementById("plants");
const form = document.getElementById("filters");
const tally = document.getElementById("tally");
const more = document.getElementById("more");
const headers = [...table.tHead.rows[0].cells];
const locale = document.documentElement.lang === "es" ? "es-CO" : "en";
const collator = new Intl.Collator(locale, { numeric: true, sensitivity: "base" });
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const isFigure = (header) => header.classList.contains("n");
const isCounted = (body) => !("uncounted" in body.dataset);

const plants = [...table.tBodies].map((body) => {
  const keys = {};
  headers.forEach((header, place) => {
    const key = body.rows[0].cells[place].dataset.key;
    keys[header.dataset.column] = key !== undefined && isFigure(header) ? Number(key) : key;
  });
  return { body, keys, words: folded(`${keys.name} ${body.dataset.id}`) };
});
let order = plants;
let limit = ROWS_AT_FIRST;

function sort() {
  const [column, way] = form.elements.sort.value.split(" ");
  const sign = way === "ascending" ? 1 : -1;
  order = [...plants].sort((one, other) => {
    const [a, b] = [one.keys[column], other.keys[column]];
    if (a === undefined || b === undefined) return (a === undefined) - (b === undefined); // Blanks go last either way.
    return sign * (typeof a === "number" ? a - b : collator.compare(a, b));
  });
  for (const header of headers) header.ariaSort = header.dataset.column === column ? way : null;
  table.append(...order.map((plant) => plant.body));
}

function filter() {
  const words = folded(form.elements.search.value).split(/\s+/);
  const wanted = ["technology", "status", "basis", "marks"].map((name) => [name, form.elements[name].value]);
  let shown = 0;
  let chosen = 0;
  let enficc = 0;
  for (const { body, keys, words: own } of order) {
    const fits =
      words.every((word) => own.includes(word)) &&
      wanted.every(([name, value]) => !value || body.dataset[name].split(" ").includes(value));
    const adds = fits && isCounted(body);
    shown += fits;
    chosen += adds;
    enficc += adds ? (keys.enficc ?? 0) : 0;
    body.hidden = !fits;
    body.classList.toggle("later", shown > limit);
  }
  const figures = { chosen, enficc, total: plants.filter((plant) => isCounted(plant.body)).length };
  tally.textContent = tally.dataset.words.replace(/\$(\w+)/g, (_, name) => Math.round(figures[name]).toLocaleString(locale));
  more.hidden = shown <= limit;
}

for (const header of headers) {
  header.addEventListener("click", () => {
    const descending = header.ariaSort ? header.ariaSort === "ascending" : isFigure(header);
    form.elements.sort.value = `${header.dataset.column} ${descending ? "descending" : "ascending"}`;
    sort();
    filter();
  });
}
form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("input", (event) => {
  if (event.target.name === "sort") sort();
  filter();
});
more.addEventListener("click", () => {
  limit = Infinity;
  filter();
});
sort();
filter();
form.hidden = false;
table.classList.add("ready");
