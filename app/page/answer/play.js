// Any answer as how the game is played: each player's mix and payoff, and each cell's chance.

import { approximate, range, shortSum, shown } from "../numbers.js";

const ofFraction = (fraction) => ({ share: approximate(fraction), text: shown(approximate(fraction), fraction) });

function ofSum(fractions) {
  const share = fractions.reduce((total, fraction) => total + approximate(fraction), 0);
  return { share, text: shown(share, shortSum(fractions)) };
}

const payoffTexts = (payoffs, exact) => payoffs.map((payoff, player) => shown(payoff, exact?.[player]));
const independent = (mixes, payoffs) => ({ mixes, payoffs,
  chanceOf: (...actions) => actions.reduce((chance, action, player) => chance * mixes[player][action].share, 1) });

export function playOfProfile(profile) {
  const mix = (key) => profile[key].map((share, action) => ({ share, text: shown(share, profile.exact?.[key][action]) }));
  return independent([mix("x"), mix("y")], payoffTexts(profile.payoffs, profile.exact?.payoffs));
}

// Fractions that only stand for an irrational equilibrium are not shown.
export function playOfStrategies({ strategies, payoffs, exact, radius, reach }) {
  const fractions = radius ? null : exact;
  const paired = (share, fraction) =>
    (Array.isArray(share) ? share.map((one, at) => paired(one, fraction?.[at])) : { share, text: shown(share, fraction) });
  return { ...independent(paired(strategies, fractions?.strategies), payoffTexts(payoffs, fractions?.payoffs)), reach };
}

export function playOfCommitment({ leader, commitment, response, payoffs, exact_payoffs }, shape) {
  const reply = range(shape[leader === "row" ? 1 : 0], (action) => ofFraction(action === response ? "1" : "0"));
  const mixes = [commitment.map(ofFraction), reply];
  return independent(leader === "row" ? mixes : mixes.reverse(), payoffTexts(payoffs, exact_payoffs));
}

export function playOfAdvice({ cells, payoffs, exact_payoffs }, shape) {
  const advice = cells.map((cell) => ({ actions: cell.slice(0, -1), ...ofFraction(cell.at(-1)) }));
  const chances = new Map(advice.map(({ actions, share }) => [actions.join(), share]));
  const mixes = shape.map((count, player) => {
    const parts = Map.groupBy(cells, (cell) => cell[player]);
    return range(count, (action) => ofSum((parts.get(action) ?? []).map((cell) => cell.at(-1))));
  });
  return { mixes, advice, payoffs: payoffTexts(payoffs, exact_payoffs), chanceOf: (...actions) => chances.get(actions.join()) ?? 0 };
}
