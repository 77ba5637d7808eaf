// Sorts, searches and pages the tables. The first page is in the document and the other rows are JSON beside it.
"use strict";
document.body.classList.add("scripted");

for (const panel of document.querySelectorAll(".table")) {
  const PRINTED_ROWS = 200;
  const body = panel.querySelector("tbody"), headers = [...panel.querySelectorAll("th")];
  const search = panel.querySelector("input"), turns = [...panel.querySelectorAll("[data-turn]")];
  const pageSize = body.rows.length, rest = panel.querySelector("script");
  const rows = [...body.rows].map((row) => [...row.cells].map((cell) => cell.textContent));
  if (rest) for (const row of JSON.parse(rest.textContent)) rows.push(row);
  let found = rows, start = 0;

  const show = (size = pageSize) => {
    body.replaceChildren();
    for (const cells of found.slice(start, start + size)) {
      const row = body.insertRow();
      cells.forEach((text, at) => Object.assign(row.insertCell(), { textContent: text, className: headers[at].className }));
    }
    if (!rest) return;
    const [first, last, all] = [start + 1, start + body.rows.length, found.length].map((n) => n.toLocaleString("en"));
    panel.querySelector("output").textContent = found.length ? `${first}\u2013${last} of ${all}` : "No row matches";
    turns[0].disabled = start === 0;
    turns[1].disabled = start + size >= found.length;
  };

  const filter = () => {
    const words = search ? search.value.toLowerCase() : "";
    found = words ? rows.filter((cells) => cells.some((text) => text.toLowerCase().includes(words))) : rows;
    start = 0;
    show();
  };

  const sort = (header, at) => {
    const sign = header.ariaSort === "ascending" ? -1 : 1, collator = new Intl.Collator("en", { numeric: true });
    const value = (text) => {
      const number = parseFloat(text.replace(/[,<>]/g, ""));
      return Number.isNaN(number) ? sign * Number.MAX_VALUE : number; // empty cells go last
    };
    const compare = header.className ? (a, b) => value(a) - value(b) : collator.compare;
    rows.sort((a, b) => sign * compare(a[at], b[at]));
    for (const other of headers) other.ariaSort = other !== header ? null : sign > 0 ? "ascending" : "descending";
    filter();
  };

  headers.forEach((header, at) => {
    header.tabIndex = 0;
    header.addEventListener("click", () => sort(header, at));
    header.addEventListener("keydown", (event) => event.key === "Enter" && sort(header, at));
  });
  if (!rest) continue;
  search.addEventListener("input", filter);
  for (const button of turns) {
    button.addEventListener("click", () => {
      start += pageSize * button.dataset.turn;
      show();
    });
  }
  addEventListener("beforeprint", () => {
    start = 0;
    show(panel.closest("section").querySelector(".player") ? PRINTED_ROWS : pageSize);
  });
  addEventListener("afterprint", () => show());
  show();
}
