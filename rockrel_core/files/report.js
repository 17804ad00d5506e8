
// Browsers cannot put page numbers in a list of contents, so the report is cut into sheets here.
const flow = document.querySelector("main");
const sheets = [];
let body;

function make(tag, className, parent) {
  return parent.appendChild(Object.assign(document.createElement(tag), { className }));
}

function newSheet() {
  // A heading, or a line that introduces a table, moves on with what follows it.
  const carried = [];
  while (body?.children.length > 1 && body.lastElementChild.matches("h2, h3, .leads")) {
    carried.unshift(body.removeChild(body.lastElementChild));
  }
  sheets.push(make("section", "sheet", document.body));
  body = make("div", "sheet-body", sheets.at(-1));
  body.append(...carried);
}

const overflows = () => body.scrollHeight > body.clientHeight;
// An empty sheet counts as full, so that nothing is moved to fill it.
const share = (sheetBody) =>
  ((sheetBody.lastElementChild?.getBoundingClientRect().bottom ?? Infinity) -
    sheetBody.getBoundingClientRect().top) /
  sheetBody.clientHeight;

function place(block) {
  body.append(block);
  if (overflows() && body.children.length > 1) {
    block.remove();
    newSheet();
    body.append(block);
  }
}

function placeTable(table) {
  body.append(table);
  for (const squeeze of ["wide", "narrow", "tight"]) {
    if (table.offsetWidth > body.clientWidth + 1) table.classList.add(squeeze);
  }
  if (!overflows()) return;
  // A short table stays whole. So does a longer one of pairs, which read down each half in turn.
  const tallestWhole = body.clientHeight / (table.matches(".pairs") ? 2 : 4);
  if (table.offsetHeight < tallestWhole) return place(table);
  const rows = [...table.tBodies[0].rows];
  table.tBodies[0].replaceChildren();
  const empty = table.cloneNode(true);
  table.tBodies[0].append(...rows.splice(0, 3));
  place(table);
  for (const row of rows) {
    table.tBodies[0].append(row);
    if (overflows()) {
      row.remove();
      newSheet();
      make("h3", "", body).textContent = `${empty.dataset.title}, continued`;
      table = body.appendChild(empty.cloneNode(true));
      table.tBodies[0].append(row);
    }
  }
}

newSheet();
for (const block of [...flow.children]) {
  // A part begins a sheet, unless that would leave the last one nearly empty.
  if (block.matches(".new-page") && share(body) > 1 / 3) newSheet();
  (block.matches("table") ? placeTable : place)(block);
  // Nothing is ever cut off: a block taller than a sheet makes its sheet longer.
  if (overflows()) {
    sheets.at(-1).classList.add("overfull");
    newSheet();
  }
}
flow.remove();
// The last few references do not stand alone.
const before = sheets.at(-2)?.firstChild;
while (before?.lastElementChild?.matches("p, h2, h3") && share(body) < 1 / 4) {
  body.prepend(before.lastElementChild);
}
while (before?.lastElementChild?.matches("h2, h3")) body.prepend(before.lastElementChild);
const used = sheets.filter((sheet) => sheet.firstChild.children.length || sheet.remove());
used.forEach((sheet, index) => {
  const footer = make("footer", "", sheet);
  make("span", "", footer).textContent = document.body.dataset.footer;
  make("span", "", footer).textContent = `Page ${index + 1} of ${used.length}`;
});
for (const cell of document.querySelectorAll("[data-page-of]")) {
  cell.textContent = used.indexOf(document.getElementById(cell.dataset.pageOf).closest(".sheet")) + 1;
}

(async () => {
  for (const chart of document.querySelectorAll(".chart")) {
    const figure = JSON.parse(chart.dataset.figure);
    if (figure.layout.scene) {
      // A browser keeps only a few 3D views alive, so each becomes a picture.
      const size = { width: chart.clientWidth, height: chart.clientHeight, scale: 2 };
      const src = await Plotly.toImage(figure, size).catch(() => "");
      chart.append(Object.assign(new Image(), { src, alt: "This browser cannot draw 3D views." }));
    } else {
      await Plotly.newPlot(chart, figure);
    }
  }
  document.body.dataset.ready = "true";
})();
