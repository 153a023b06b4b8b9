// What the service's analysis says of a game, in words.

import { approximate, counted, rounded, shown } from "../numbers.js";
import { SIDES, nameOf } from "./model.js";

const MOST_NAMED = 4;

export function factsOf(game, { symmetric, constant_sum, dominated, security }) {
  const kinds = [symmetric && "symmetric", constant_sum && "constant-sum"].filter(Boolean);
  const facts = kinds.length ? [`It is ${kinds.join(" and ")}.`] : [];
  for (const { player, action, by } of dominated.slice(0, MOST_NAMED)) {
    const part = ([other, share]) =>
      `${by.length > 1 ? `${shown(approximate(share), share)} ` : ""}“${nameOf(game, player, other)}”`;
    const better = by.length > MOST_NAMED ? `a mix of ${by.length}` : by.map(part).join(" + ");
    facts.push(`For the ${player} player, “${nameOf(game, player, action)}” is dominated by ${better}.`);
  }
  if (dominated.length > MOST_NAMED) facts.push(`So are ${counted(dominated.length, "action")} in all.`);
  if (SIDES.every((side) => security[side].certified)) {
    const [row, column] = SIDES.map((side) => rounded(security[side].level));
    facts.push(`Whatever the other does, the row player can make sure of ${row}, and the column player of ${column}.`);
  }
  return facts;
}
