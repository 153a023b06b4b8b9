// What to offer when text is not read, or might be read another way.

import { post } from "../api.js";
import { button, element } from "../dom.js";
import { range } from "../numbers.js";
import { SIDES, gameFrom, nameOf, payoff, shapeOf } from "./model.js";

const SETTING = /\b((?:labels|layout|decimal|summaries|first|orient|format|delimiter|seats|undecided)=\w+|(?:symmetric|minimize)=true)\b/;
const PREVIEWED = 3, MOST_PREVIEWED_BYTES = 2e6;

function preview(game) {
  const shape = shapeOf(game);
  const [rows, columns] = shape.map((count) => range(Math.min(count, PREVIEWED)));
  const box = (className, ...children) => element("span", { className }, ...children);
  const name = (player, action) => box(`name ${SIDES[player]}`, nameOf(game, SIDES[player], action));
  const players = game.kind === "zero-sum" ? [0] : [0, 1];
  const pair = (i, j) => box("pair", ...players.map((one) => box(SIDES[one], payoff(game, one, i, j))));
  const grid = box("preview", box(""), ...columns.map((j) => name(1, j)),
    ...rows.flatMap((i) => [name(0, i), ...columns.map((j) => pair(i, j))]));
  grid.style.setProperty("--columns", columns.length + 1);
  return grid;
}

export function choiceButtons(choices, source, reread) {
  return element("div", { className: "choices" }, ...choices.map(({ label, options }) => {
    const choice = button(() => reread(options), element("strong", {}, label));
    if (source.bytes <= MOST_PREVIEWED_BYTES) {
      post("games/read", { body: source.body, options }).then((read) => choice.append(preview(gameFrom(read))), () => {});
    }
    return choice;
  }));
}

// For an error that asks for an option with no fixed values.
export function askedField(message, reread) {
  const name = message.match(/\bset (missing|encoding|sheets)\b/)?.[1];
  if (!name) return [];
  const prompts = { missing: "Read blank cells as", encoding: "Code page, such as cp1251", sheets: "Sheets, as A,B" };
  const input = element("input", { required: true });
  const onsubmit = (event) => {
    event.preventDefault();
    reread({ [name]: input.value });
  };
  return [element("form", { className: "line", onsubmit },
    element("label", {}, `${prompts[name]} `, input), element("button", {}, "Read again"))];
}

// A note's text, with a button for each setting that it suggests.
export const withSettings = (text, reread) => text.split(SETTING).map((part, at) => {
  const [name, value] = part.split("=");
  return at % 2 && reread ? button(() => reread({ [name]: value }), part) : part;
});
