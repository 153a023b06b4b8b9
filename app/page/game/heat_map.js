// A large game at a glance, with the play along its edges.

import { byId } from "../dom.js";
import { approximate, range, rounded } from "../numbers.js";
import { MOVES, WINDOW, visible } from "./editor.js";
import { isBestReply, payoff, shapeOf } from "./model.js";

const COLOURS = [[21, 89, 183], [196, 90, 0]];
const MOST_PIXELS = 700; // a larger game is sampled
const EDGE = 44, GAP = 4, TALLEST = 300, SMALLEST_MARKED = 6;

const mappedPlayer = () => Number(byId("map").querySelector(":checked").value);
const area = () => [TALLEST, byId("map").clientWidth - EDGE];

function picture({ game, dominated }, player) {
  const [rows, columns] = shapeOf(game).map((count) => {
    const pixels = Math.min(count, MOST_PIXELS);
    return range(pixels, (pixel) => Math.floor((pixel * count) / pixels));
  });
  const values = rows.flatMap((i) => columns.map((j) => approximate(payoff(game, player, i, j))));
  // By rank, since a few outliers would leave the rest one shade.
  const levels = Float64Array.from(new Set(values)).sort();
  const ranks = new Map(Array.from(levels, (level, rank) => [level, rank / (levels.length - 1 || 1)]));
  const image = new ImageData(columns.length, rows.length);
  values.forEach((value, at) => {
    const isDim = dominated[0].has(rows[Math.floor(at / columns.length)]) || dominated[1].has(columns[at % columns.length]);
    const depth = 0.06 + 0.94 * ranks.get(value);
    for (let channel = 0; channel < 3; channel++) {
      image.data[4 * at + channel] = isDim ? 235 - 45 * depth : 250 + depth * (COLOURS[player][channel] - 250);
    }
    image.data[4 * at + 3] = 255;
  });
  const canvas = new OffscreenCanvas(image.width, image.height);
  canvas.getContext("2d").putImageData(image, 0, 0);
  return { canvas, scale: `Shaded by rank, from ${rounded(levels[0], 3)} to ${rounded(levels.at(-1), 3)}.` };
}

function drawEdges(pen, play, sizes, cell) {
  for (const [player, mix] of play.mixes.entries()) {
    const most = mix.reduce((a, { share }) => Math.max(a, share), 0);
    pen.fillStyle = getComputedStyle(byId("map").querySelectorAll("label")[player]).color;
    mix.forEach(({ share }, action) => {
      const [along, out] = [action * cell[player], sizes[1 - player] + GAP];
      const [breadth, length] = [Math.max(cell[player] * 0.85, 1), ((EDGE - GAP) * share) / most];
      pen.fillRect(...(player ? [along, out, breadth, length] : [out, along, length, breadth]));
    });
  }
}

function drawBestReplies(pen, game, player, cell) {
  [pen.fillStyle, pen.strokeStyle] = ["#fff", "#222"];
  game.A.forEach((row, i) => row.forEach((_, j) => {
    if (!isBestReply(game, player, i, j)) return;
    pen.beginPath();
    pen.arc((j + 0.5) * cell[1], (i + 0.5) * cell[0], 2, 0, 2 * Math.PI);
    pen.fill();
    pen.stroke();
  }));
}

// `view.picture` is kept until the game, the player or what is dominated changes.
export function drawHeatMap(view) {
  const [canvas, sizes, player] = [byId("heat"), area(), mappedPlayer()];
  if (sizes[1] <= 0) return;
  const cell = shapeOf(view.game).map((count, side) => sizes[side] / count);
  [canvas.height, canvas.width] = sizes.map((size) => (size + EDGE) * devicePixelRatio);
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.imageSmoothingEnabled = Math.min(...cell) < 1;
  view.picture ??= picture(view, player);
  pen.drawImage(view.picture.canvas, 0, 0, sizes[1], sizes[0]);
  byId("range").textContent = view.picture.scale;
  if (Math.min(...cell) >= SMALLEST_MARKED) drawBestReplies(pen, view.game, player, cell);
  if (view.play) drawEdges(pen, view.play, sizes, cell);
  const [rows, columns] = visible(view);
  const frame = [columns[0] * cell[1] - 1, rows[0] * cell[0] - 1, columns.length * cell[1] + 2, rows.length * cell[0] + 2];
  for (const [colour, width] of [["#fff", 4], ["#111", 2]]) {
    [pen.strokeStyle, pen.lineWidth] = [colour, width];
    pen.strokeRect(...frame);
  }
}

// The window's corner after a click or an arrow key, or null after any other key.
export function cornerAfter(view, event) {
  if (event.type === "click") {
    return [event.offsetY, event.offsetX].map((offset, side) =>
      Math.round((offset / area()[side]) * shapeOf(view.game)[side] - WINDOW[side] / 2));
  }
  return MOVES[event.key]?.map((step, side) => visible(view)[side][0] + step * WINDOW[side]) ?? null;
}
