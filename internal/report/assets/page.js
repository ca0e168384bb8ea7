
const isMatrix = document.body.classList.contains("matrix");
const items = [...document.querySelectorAll("#cases .item")];
const pressed = (button) => button?.ariaPressed === "true";
const searchTerms = () => byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);

// What is open: a list item or matrix cell, its case, its ladder's rows, and the chosen row.
const view = { item: null, index: -1, detail: null, rows: [], row: -1, wanted: -1 };

// Loading

const bundles = new Map();

// unpack undoes pack in bundle.go, and returns a function that gives each case.
async function unpack(encoded) {
  const binary = atob(encoded.replaceAll("-", "+").replaceAll("_", "/"));
  const packed = new Blob([Uint8Array.from(binary, (c) => c.charCodeAt(0))]);
  const lines = (await new Response(packed.stream().pipeThrough(new DecompressionStream("gzip"))).text()).split("\n");
  const numbers = JSON.parse(lines.shift());
  return (i) => JSON.parse(numbers[i].map((n) => lines[n]).join(""));
}

async function loadCase(index) {
  const size = Number(byId("bundles").dataset.size);
  const n = Math.floor(index / size);
  if (!bundles.has(n)) {
    if (bundles.size >= 8) bundles.delete(bundles.keys().next().value);
    bundles.set(n, unpack(byId("bundles").children[n].value));
  }
  return (await bundles.get(n))(index % size);
}

// Opening a case. The address is #CASE or #CASE/ROW, so that it can be shared.

function setCurrent(item) {
  for (const old of [view.item, items[0]]) {
    old?.removeAttribute("aria-current");
    old?.setAttribute("tabindex", "-1");
  }
  view.item = item;
  item?.setAttribute("aria-current", "true");
  item?.setAttribute("tabindex", "0");
}

async function route() {
  const [, index = byId("case").dataset.first, row] = location.hash.match(/^#(\d+)(?:\/(\d+))?$/) ?? [];
  const item = items.find((a) => a.getAttribute("href") === "#" + index);
  if (item) return openCase(item, Number(index), row === undefined ? -1 : Number(row));
  if (!isMatrix) return;
  view.wanted = -1;
  document.body.classList.add("overview");
  view.item?.focus();
}

async function openCase(item, index, row) {
  setCurrent(item);
  reveal(item);
  view.wanted = index;
  const detail = await loadCase(index);
  if (view.wanted !== index) return;
  const wantsFocus = isMatrix || byId("case").contains(document.activeElement);
  document.body.classList.remove("overview");
  byId("case").innerHTML = detail.html;
  Object.assign(view, { index, detail, rows: [...byId("ladder").querySelectorAll(".row")], row: -1 });
  markMatches();
  if (wantsFocus) byId("ladder").focus({ preventScroll: true });
  if (view.rows[row]) return chooseRow(row);
  showRow(detail.rows.findIndex((r) => r.hex));
  byId("case").scrollTo(0, 0);
}

function showRow(row) {
  view.rows[view.row]?.classList.remove("chosen");
  view.rows[row]?.classList.add("chosen");
  view.row = row;
  inspector.show(view.detail.rows[row]);
  if (byId("cursor") && row >= 0) {
    byId("cursor").hidden = false;
    byId("cursor").style.left = view.detail.rows[row].x + "%";
  }
}

function chooseRow(row) {
  if (!view.rows[row]) return;
  showRow(row);
  const left = byId("case").scrollLeft;
  reveal(view.rows[row]);
  byId("case").scrollLeft = left;
  reveal(view.rows[row].querySelector(".label, .word"));
  history.replaceState(null, "", `#${view.index}/${row}`);
}

// after returns the first of list that follows start, in direction step, and passes test.
function after(list, start, step, test, wrap) {
  for (let n = 1; n <= list.length; n++) {
    const i = wrap ? (start + n) % list.length : start + n * step;
    if (list[i] && test(list[i])) return i;
  }
  return -1;
}

const isShown = (item) => !item.classList.contains("unmatched");

function goTo(item) {
  if (!item) return;
  const overview = document.body.classList.contains("overview");
  setCurrent(item);
  if (overview || byId("cases").contains(document.activeElement)) item.focus();
  if (!overview && item.hash) {
    history.replaceState(null, "", item.hash);
    route();
  }
}

const stepCase = (step) => goTo(items[after(items, items.indexOf(view.item), step, isShown)]);
const nextFailure = () => goTo(items[after(items, items.indexOf(view.item), 1, (a) => isShown(a) && a.matches(".fail"), true)]);
const nextRow = (selector) => chooseRow(after(view.rows, view.row, 1, (row) => row.matches(selector), true));

function stepInColumn(step) {
  const cell = view.item?.parentNode;
  if (!cell) return stepCase(1);
  const inColumn = (a) => isShown(a) && a.parentNode.cellIndex === cell.cellIndex;
  goTo(items[after(items, items.indexOf(view.item), step, inColumn)]);
}

// Search

function cellWords(item) {
  const cell = item.parentNode;
  const heading = cell.closest("table").rows[0].cells[cell.cellIndex];
  return [item, heading, ...cell.parentNode.querySelectorAll("th")].map((node) => node?.textContent).join(" ").toLowerCase();
}

function filter() {
  const terms = searchTerms();
  const failuresOnly = pressed(byId("only"));
  const outcomes = [...document.querySelectorAll(".key")].filter(pressed).map((key) => key.value);
  for (const item of items) {
    const words = (item.words ??= item.dataset.words ?? cellWords(item));
    const shown = terms.every((term) => words.includes(term)) && (!failuresOnly || item.matches(".fail")) &&
      (!outcomes.length || outcomes.includes(item.dataset.family));
    item.classList.toggle("unmatched", !shown);
    if (!isMatrix) item.hidden = !shown;
  }
  for (const line of document.querySelectorAll("#cases tbody tr")) line.hidden = !line.querySelector(".item:not(.unmatched)");
  const filtered = terms.length || failuresOnly || outcomes.length;
  byId("count").value = filtered ? `${items.filter(isShown).length} of ${items.length}` : "";
  markMatches();
}

function markMatches() {
  const terms = searchTerms();
  view.rows.forEach((node, i) => {
    const words = `${view.detail.rows[i].title} ${view.detail.rows[i].detail ?? ""}`.toLowerCase();
    node.classList.toggle("match", terms.some((term) => words.includes(term)));
  });
}

function leaveSearch() {
  const item = view.item && isShown(view.item) ? view.item : items.find(isShown);
  item?.focus();
  goTo(item);
}

// Saving a ladder

function save(extension, type, content) {
  const link = element("a");
  link.href = URL.createObjectURL(new Blob([content], { type }));
  link.download = (byId("name").textContent.replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 80) || "ladder") + extension;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

function ladderAsSVG() {
  const [head, body] = byId("ladder").children;
  const { width, height } = body.viewBox.baseVal;
  const top = head.viewBox.baseVal.height;
  const inner = (svg) => [...svg.children].map((node) => new XMLSerializer().serializeToString(node)).join("\n");
  return `<svg xmlns="${head.namespaceURI}" class="ladder" width="${width}" height="${top + height}" viewBox="0 0 ${width} ${top + height}">` +
    `<style>${byId("ladder-style").textContent}</style><rect class="paper" width="100%" height="100%"/>` +
    `${inner(head)}<g transform="translate(0 ${top})">${inner(body)}</g></svg>`;
}

// Input

function toggleTheme() {
  const style = document.documentElement.style;
  const dark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = dark ? "light" : "dark";
}

const toggleWide = () => document.body.classList.toggle("wide");

function goBack() {
  if (document.activeElement === byId("tree")) return byId("ladder")?.focus({ preventScroll: true });
  if (isMatrix && !document.body.classList.contains("overview")) return void (location.hash = "");
  byId("search").value = "";
  filter();
  view.item?.focus();
}

function arrow(dx, dy) {
  const focus = document.activeElement;
  if (document.body.classList.contains("overview")) return dx ? stepCase(dx) : stepInColumn(dy);
  if (focus === byId("tree")) return dy ? inspector.move(dy) : inspector.sideways(dx) || goBack();
  if (byId("cases").contains(focus)) return dy ? stepCase(dy) : dx > 0 && byId("ladder")?.focus({ preventScroll: true });
  if (dy) return chooseRow(view.row + dy);
  (dx > 0 ? byId("tree") : view.item)?.focus();
}

const keys = {
  "/": () => byId("search").select(),
  "?": () => byId("help").togglePopover(),
  j: () => stepCase(1),
  k: () => stepCase(-1),
  f: nextFailure,
  n: () => nextRow(".match"),
  t: toggleTheme,
  w: toggleWide,
  Escape: goBack,
  ArrowUp: () => arrow(0, -1),
  ArrowDown: () => arrow(0, 1),
  ArrowLeft: () => arrow(-1, 0),
  ArrowRight: () => arrow(1, 0),
};
const searchKeys = { Enter: leaveSearch, ArrowDown: leaveSearch, Escape: goBack };

document.onkeydown = (event) => {
  const action = (event.target === byId("search") ? searchKeys : keys)[event.key];
  const closesHelp = event.key === "Escape" && byId("help").matches(":popover-open");
  if (!action || closesHelp || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
};

document.onclick = ({ target }) => {
  const row = target.closest(".row"), span = target.closest("[data-row]"), toggle = target.closest("[aria-pressed]");
  if (row) chooseRow(view.rows.indexOf(row));
  if (span) chooseRow(Number(span.dataset.row));
  if (toggle) {
    toggle.ariaPressed = String(!pressed(toggle));
    filter();
  }
  if (row && document.body.matches(".wide")) toggleWide();
  if (target.closest(".problem") && getSelection().isCollapsed) nextRow(".failed");
  if (target.id === "wide") toggleWide();
  if (target.id === "theme") toggleTheme();
  if (target.id === "save-svg") save(".svg", "image/svg+xml", ladderAsSVG());
  if (target.id === "save-mermaid") save(".mmd", "text/plain", view.detail.mermaid);
};

byId("search").oninput = filter;
window.onhashchange = route;
items[0]?.setAttribute("tabindex", "0");
route();
