// The game on show, and the controls that change it.

import { post } from "../api.js";
import { byId, element } from "../dom.js";
import { drawGeneral, titleOf } from "../general/view.js";
import { MOST_WHOLE, drawMatrix, fitMatrix, focusOn, isWhole, markMatrix, moveByArrow } from "./editor.js";
import { factsOf } from "./facts.js";
import { cornerAfter, drawHeatMap } from "./heat_map.js";
import { SIDES, cellsOf, firstBadCell, isMatrix, matrixOf, resize, shapeOf, signatureOf, toJson } from "./model.js";

const MOST_ANALYSED = 100_000; // cells
const TYPING_PAUSE_MS = 250;

export const board = Object.assign(new EventTarget(), {
  game: null,
  source: null, // what it was read from, until it is edited
  signature: null,
});
const view = { game: null, corner: [0, 0], play: null, dominated: [], picture: null };
let analysing;

function repaint() {
  if (!isMatrix(view.game)) return drawGeneral(view.game, view.play);
  markMatrix(view);
  if (!isWhole(view.game)) drawHeatMap(view);
}

export async function analyse() {
  const { game, signature } = board;
  if (!isMatrix(game) || cellsOf(game) > MOST_ANALYSED || firstBadCell(game)) return;
  const analysis = await post("games/analyse", { body: toJson(game) }).catch(() => null);
  if (!analysis || signature !== board.signature) return;
  for (const { player, action } of analysis.dominated) view.dominated[SIDES.indexOf(player)].add(action);
  view.picture = null;
  byId("facts").replaceChildren(...factsOf(game, analysis).map((fact) => element("li", {}, fact)));
  repaint();
}

function changed(source = null, signature = signatureOf(view.game)) {
  const { game } = view;
  const [rows, columns] = shapeOf(game);
  Object.assign(board, { game, source, signature });
  Object.assign(view, { dominated: [new Set(), new Set()], picture: null, play: null });
  for (const part of document.querySelectorAll(".of-matrix")) part.hidden = !isMatrix(game);
  byId("general").hidden = isMatrix(game);
  byId("facts").replaceChildren();
  byId("title").textContent = isMatrix(game) ? `The game, ${rows}×${columns}` : titleOf(game);
  if (!isMatrix(game)) return;
  [byId("rows").value, byId("columns").value, byId("kind").value] = [rows, columns, game.kind];
  byId("kind").querySelector("[value=symmetric]").disabled = rows !== columns;
  byId("costs").checked = game.minimize;
  byId("map").hidden = isWhole(game);
  byId("sizes").hidden = !isWhole(game);
  clearTimeout(analysing);
  analysing = setTimeout(analyse, TYPING_PAUSE_MS);
}

function announce() {
  repaint();
  board.dispatchEvent(new Event("change"));
}

export function showGame(game, source, signature) {
  Object.assign(view, { game, corner: [0, 0] });
  changed(source, signature);
  if (isMatrix(game)) drawMatrix(view);
  announce();
}

export function showPlay(play) {
  view.play = play;
  repaint();
}

// Throws, with the cell in focus, if an entry is no number.
export function checkCells() {
  const [player, i, j] = firstBadCell(board.game) ?? [];
  if (player === undefined) return;
  focusOn(view, 2 * i + player, j);
  const entry = board.game["AB"[player]][i][j];
  const fault = entry ? `“${entry}”, which is not a number` : "empty";
  throw new Error(`The ${SIDES[player]} player's payoff in row ${i + 1} column ${j + 1} is ${fault}.`);
}

const edit = (change) => (event) => {
  change(view.game, event.target);
  showGame(Object.assign(view.game, { notes: [] }));
};

function moveWindow(event) {
  const corner = cornerAfter(view, event);
  if (!corner) return;
  event.preventDefault();
  drawMatrix(Object.assign(view, { corner }));
  drawHeatMap(view);
}

byId("matrix").oninput = () => {
  view.game.notes = [];
  changed();
  announce();
};
byId("matrix").addEventListener("keydown", (event) => moveByArrow(view, event) && drawHeatMap(view));
byId("rows").onchange = byId("columns").onchange = edit((game, input) => {
  const sizeIn = ({ value }) => Math.min(Math.max(Math.round(value), 1), MOST_WHOLE);
  resize(game, ["rows", "columns"].map((id) => sizeIn(game.kind === "symmetric" ? input : byId(id))));
});
byId("kind").onchange = edit((game, { value }) => {
  if (value === "general") game.B ??= matrixOf(game, 1);
  game.kind = value;
});
byId("costs").onchange = edit((game, { checked }) => (game.minimize = checked));
byId("heat").onclick = byId("heat").onkeydown = moveWindow;
byId("map").onchange = () => drawHeatMap(Object.assign(view, { picture: null }));
addEventListener("resize", fitMatrix);
new ResizeObserver(() => view.game && requestAnimationFrame(repaint)).observe(byId("map"));
