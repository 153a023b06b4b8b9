// The matrix: editable cells, best replies, dominated actions, and the play along its edges.
// A large game gets a window on a few of its cells.

import { bar, byId, element } from "../dom.js";
import { range, ratio, tidy } from "../numbers.js";
import { SIDES, isBestReply, nameOf, payoff, shapeOf } from "./model.js";

export const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const HEADING = -1;
const LEAST_ZOOM = 0.75, SLACK_PX = 8; // borders do not shrink
export const MOST_WHOLE = 12;
export const WINDOW = [2, 4];
export const isWhole = (game) => Math.max(...shapeOf(game)) <= MOST_WHOLE;

// `view` has the game, the window's `corner`, the `play` and the `dominated` actions.
export function visible({ game, corner }) {
  return shapeOf(game).map((count, player) => {
    const size = isWhole(game) ? count : Math.min(count, WINDOW[player]);
    const first = Math.min(Math.max(corner[player], 0), count - size);
    return range(size, (offset) => first + offset);
  });
}

// Each row of the game is two lines, one for each player.
const inputAt = (line, column) => byId("matrix").querySelector(`[data-at="${line},${column}"]`);

function fit(input) {
  input.size = Math.max((input.value || input.placeholder).length, 1);
}

function field(line, column, properties, store) {
  const input = element("input", { autocomplete: "off", spellcheck: false, ...properties });
  input.dataset.at = `${line},${column}`;
  input.setAttribute("form", "ask"); // so that Enter solves
  input.oninput = () => {
    store(input.value);
    fit(input);
  };
  fit(input);
  return input;
}

function heading(game, player, action) {
  const side = SIDES[player];
  const ariaLabel = `Name of ${side} ${action + 1}`;
  const placeholder = player && shapeOf(game)[1] > 4 ? action + 1 : nameOf({}, side, action);
  const properties = { value: game[`${side}_labels`]?.[action] ?? "", placeholder, ariaLabel };
  const input = field(player ? HEADING : 2 * action, player ? action : HEADING, properties, (text) => {
    (game[`${side}_labels`] ??= range(shapeOf(game)[player], () => ""))[action] = text;
  });
  const description = element("span", { className: "unseen" }, `${side} ${action + 1}`);
  return element("th", { scope: player ? "col" : "row", className: side }, description, input);
}

function cell(game, i, j) {
  return element("td", { className: "cell" }, ...SIDES.map((side, player) => field(2 * i + player, j, {
    className: side, value: payoff(game, player, i, j), readOnly: player > 0 && game.kind !== "general",
    hidden: player > 0 && game.kind === "zero-sum",
    tabIndex: player > 0 && game.kind !== "general" ? -1 : 0,
    ariaLabel: `${side} player's payoff in row ${i + 1} column ${j + 1}`,
  }, (text) => {
    game["AB"[player]][i][j] = tidy(text);
    delete game.counts; // the matches no longer back the table
  })));
}

export function drawMatrix(view) {
  const [rows, columns] = visible(view);
  const edge = (side) => element("td", { className: `edge ${side}` });
  byId("matrix").replaceChildren(
    element("tr", {}, element("td"), ...columns.map((j) => heading(view.game, 1, j)), element("td")),
    ...rows.map((i) => element("tr", {},
      heading(view.game, 0, i), ...columns.map((j) => cell(view.game, i, j)), edge("row"))),
    element("tr", {}, element("td"), ...columns.map(() => edge("column")), element("td")));
  byId("board").dataset.kind = view.game.kind;
  const actions = isWhole(view.game) ? Math.max(rows.length, columns.length) : Infinity;
  byId("matrix").dataset.density = actions <= 3 ? "open" : actions <= 6 ? "close" : "tight";
  markMatrix(view);
}

function markPayoff({ game, dominated }, player, i, j) {
  const input = inputAt(2 * i + player, j);
  if (input.readOnly) input.value = payoff(game, 1, i, j);
  fit(input);
  const isNumber = Boolean(ratio(payoff(game, player, i, j)));
  const isBest = isNumber && isBestReply(game, player, i, j);
  input.classList.toggle("best", isBest);
  input.ariaInvalid = String(!isNumber && !input.readOnly);
  input.title = isBest ? "A best reply" : "";
  input.parentNode.classList.toggle(`best-for-${SIDES[player]}`, isBest);
  input.parentNode.classList.toggle("dominated", dominated[0].has(i) || dominated[1].has(j));
}

// A matrix that is a little too wide shrinks. One that would then be too small to read scrolls.
export function fitMatrix() {
  const matrix = byId("matrix");
  matrix.style.zoom = 1;
  const room = (matrix.parentNode.clientWidth - SLACK_PX) / matrix.offsetWidth;
  if (matrix.offsetWidth > matrix.parentNode.clientWidth) matrix.style.zoom = Math.max(room, LEAST_ZOOM);
}

// Leaves the inputs in place, so that it can follow each keystroke.
export function markMatrix(view) {
  const { play, dominated } = view;
  const lists = visible(view);
  for (const i of lists[0]) {
    for (const j of lists[1]) {
      for (const player of [0, 1]) markPayoff(view, player, i, j);
      inputAt(2 * i, j).parentNode.style.setProperty("--played", play?.chanceOf(i, j) ?? 0);
    }
  }
  for (const [player, side] of SIDES.entries()) {
    const [edges, headings] = [`.edge.${side}`, `th.${side}`].map((some) => byId("matrix").querySelectorAll(some));
    for (const [at, action] of lists[player].entries()) {
      const { share, text } = play?.mixes[player][action] ?? {};
      edges[at].replaceChildren(...(text ? [element("span", {}, text), bar(share)] : []));
      edges[at].classList.toggle("unplayed", text === "0");
      headings[at].classList.toggle("dominated", dominated[player].has(action));
    }
  }
  fitMatrix();
}

// Returns whether the window had to move.
export function focusOn(view, line, column) {
  const hasMoved = !inputAt(line, column);
  if (hasMoved) {
    view.corner = visible(view).map((list, player) => {
      const wanted = player ? column : line >> 1;
      return wanted < 0 ? list[0] : Math.min(wanted, list[0] + Math.max(wanted - list.at(-1), 0));
    });
    drawMatrix(view);
  }
  inputAt(line, column).focus();
  inputAt(line, column).select();
  return hasMoved;
}

// Left and right move the caret until it reaches an end of the text.
export function moveByArrow(view, event) {
  const [down, right] = MOVES[event.key] ?? [];
  const { selectionStart: start, selectionEnd: end, value, dataset } = event.target;
  if (down === undefined || event.shiftKey || event.altKey || event.ctrlKey || event.metaKey) return false;
  if (end - start < value.length && (right < 0 ? end > 0 : right > 0 && start < value.length)) return false;
  event.preventDefault();
  let [line, column] = dataset.at.split(",").map(Number);
  [line, column] = [line + down, column + right];
  if (line > 0 && line % 2 && (column === HEADING || view.game.kind !== "general")) line += down || -1;
  const [rows, columns] = shapeOf(view.game);
  const isInside = line >= HEADING && line < 2 * rows && column >= HEADING && column < columns;
  return isInside && (line >= 0 || column >= 0) && focusOn(view, line, column);
}
