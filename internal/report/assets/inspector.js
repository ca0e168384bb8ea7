"use strict";

const byId = (id) => document.getElementById(id);
const reveal = (node) => node?.scrollIntoView({ block: "nearest" });

function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

// The inspector shows one row of a ladder: its decoded tree, and its bytes.
// A field is {d: depth, n: name, v: value, o: offset, l: length}, listed depth first.
const inspector = {
  fields: [],
  lines: [],
  octets: [],
  chosen: -1,

  show(row) {
    byId("message").textContent = row?.title ?? "";
    byId("where").textContent = row ? [row.where, row.detail ?? ""].join("\n") : "Choose a message to see its fields and bytes.";
    this.fields = (row?.fields ?? []).map((field) => ({ d: 0, o: 0, l: 0, ...field }));
    this.lines = this.fields.map((field, i) => this.treeLine(field, i));
    this.octets = (row?.hex?.toUpperCase().match(/../g) ?? []).map((octet) => element("span", octet));
    byId("tree").replaceChildren(...this.lines);
    byId("bytes").replaceChildren();
    for (let at = 0; at < this.octets.length; at += 16) {
      byId("bytes").append(element("div", element("small", String(at)), ...this.octets.slice(at, at + 16)));
    }
    this.fields.forEach((field, i) => field.d > 2 && field.v && this.fold(i, true)); // a parameter's value sums up its parts
    this.choose(this.fields.findLastIndex((field) => field.d === 0));
  },

  treeLine(field, i) {
    const line = element("div", element("u"), field.n, " ", element("i", field.v ?? ""));
    line.id = "field-" + i;
    line.role = "treeitem";
    line.ariaLevel = field.d + 1;
    line.style.setProperty("--depth", field.d);
    if (this.fields[i + 1]?.d > field.d) line.ariaExpanded = "true";
    line.onmouseenter = () => this.mark(i);
    line.onclick = (event) => {
      if (event.target.tagName === "U") this.fold(i, line.ariaExpanded === "true");
      this.choose(i);
    };
    return line;
  },

  choose(i) {
    this.chosen = i;
    for (let up = this.parent(i); up >= 0 && this.lines[i].hidden; up = this.parent(up)) this.fold(up, false);
    this.lines.forEach((line, j) => (line.ariaSelected = String(i === j)));
    byId("tree").setAttribute("aria-activedescendant", this.lines[i]?.id ?? "");
    this.mark(i);
    reveal(this.lines[i]);
    reveal(byId("bytes").querySelector(".marked"));
  },

  mark(i) {
    const { o, l } = this.fields[i] ?? { o: 0, l: 0 };
    const total = this.octets.length;
    this.octets.forEach((octet, at) => octet.classList.toggle("marked", at >= o && at < o + l));
    byId("range").textContent = l ? `${l} of ${total} octets, from offset ${o}` : total ? `${total} octets` : "";
  },

  parent(i) {
    return this.fields.findLastIndex((field, j) => j < i && field.d < this.fields[i].d);
  },

  fold(i, folded) {
    if (!this.lines[i].ariaExpanded) return;
    this.lines[i].ariaExpanded = String(!folded);
    let limit = Infinity;
    this.fields.forEach((field, j) => {
      this.lines[j].hidden = field.d > limit;
      if (field.d <= limit) limit = this.lines[j].ariaExpanded === "false" ? field.d : Infinity;
    });
  },

  // chooseOctet chooses the smallest field that holds an octet.
  chooseOctet(at) {
    let best = -1;
    this.fields.forEach(({ o, l }, i) => {
      if (at >= o && at < o + l && (best < 0 || l < this.fields[best].l)) best = i;
    });
    if (best >= 0) this.choose(best);
  },

  move(step) {
    let i = this.chosen + step;
    while (this.lines[i]?.hidden) i += step;
    if (this.lines[i]) this.choose(i);
  },

  // sideways folds or unfolds, and reports false at the tree's left edge.
  sideways(step) {
    const i = this.chosen;
    if (this.lines[i]?.ariaExpanded === String(step < 0)) this.fold(i, step < 0);
    else if (step > 0) this.move(1);
    else if (this.parent(i) >= 0) this.choose(this.parent(i));
    else return false;
    return true;
  },
};

byId("tree").onmouseleave = () => inspector.mark(inspector.chosen);
byId("bytes").onclick = (event) => inspector.chooseOctet(inspector.octets.indexOf(event.target));
