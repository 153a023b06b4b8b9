// The editor for small games.

import { byId, element } from "./dom.js";

const EXAMPLES = {
  "Inspection": {
    row_labels: ["audit", "trust"], column_labels: ["comply", "cheat"],
    A: [[-1, "5/2"], [0, -6]], B: [[0, -9], [0, "10/3"]],
  },
  "Night out": {
    row_labels: ["concert", "match"], column_labels: ["concert", "match"],
    A: [[3, 0], [0, 2]], B: [[2, 0], [0, 3]],
  },
  "Rock, paper, scissors": {
    row_labels: ["rock", "paper", "scissors"], column_labels: ["rock", "paper", "scissors"],
    A: [[0, -1, 1], [1, 0, -1], [-1, 1, 0]], B: [[0, 1, -1], [-1, 0, 1], [1, -1, 0]],
  },
};

let game;

function field(list, index, description) {
  const input = element("input", { value: list[index], oninput: () => (list[index] = input.value) });
  input.setAttribute("aria-label", description);
  return input;
}

function draw() {
  const { A, B, row_labels, column_labels } = game;
  const heading = column_labels.map((_, j) =>
    element("th", {}, field(column_labels, j, `Name of column ${j + 1}`)));
  const rows = row_labels.map((_, i) => element("tr", {},
    element("th", { scope: "row" }, field(row_labels, i, `Name of row ${i + 1}`)),
    ...column_labels.map((_, j) => element("td", {},
      field(A[i], j, `A row ${i + 1} column ${j + 1}`),
      field(B[i], j, `B row ${i + 1} column ${j + 1}`)))));
  byId("grid").replaceChildren(element("tr", {}, element("td"), ...heading), ...rows);
  byId("rows").value = row_labels.length;
  byId("columns").value = column_labels.length;
}

function resize() {
  const [rows, columns] = ["rows", "columns"].map((id) =>
    Math.min(Math.max(Math.round(byId(id).value), 1), byId(id).max));
  const list = (length, item) => Array.from({ length }, (_, index) => item(index));
  const matrix = (old) => list(rows, (i) => list(columns, (j) => old[i]?.[j] ?? 0));
  game = {
    row_labels: list(rows, (i) => game.row_labels[i] ?? `row ${i + 1}`),
    column_labels: list(columns, (j) => game.column_labels[j] ?? `column ${j + 1}`),
    A: matrix(game.A),
    B: matrix(game.B),
  };
  draw();
}

function loadExample() {
  game = structuredClone(EXAMPLES[byId("example").value]);
  draw();
}

export function startGrid() {
  byId("example").append(...Object.keys(EXAMPLES).map((name) => element("option", {}, name)));
  byId("example").onchange = loadExample;
  byId("rows").onchange = byId("columns").onchange = resize;
  loadExample();
}

export const editedGame = () => game;
