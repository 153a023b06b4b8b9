// Any answer as how the game is played: each player's mix and payoff, and each cell's chance.

import { approximate, inOneStyle, range, shortSum } from "../numbers.js";

// Lists of probabilities, each as { share, text, fraction }, all in one style.
function mixesOf(shares, fractions) {
  const texts = inOneStyle(shares.flat(), fractions?.flat()).values();
  return shares.map((mix, at) => mix.map((share, action) => ({ share, text: texts.next().value, fraction: fractions?.[at][action] })));
}

const ofFractions = (lists) => mixesOf(lists.map((list) => list.map(approximate)), lists);
const independent = (mixes, payoffs) => ({ mixes, payoffs,
  chanceOf: (...actions) => actions.reduce((chance, action, player) => chance * mixes[player][action].share, 1) });

// Here and below, fractions that only stand for an equilibrium close to them are not shown.
export function playOfProfile({ x, y, payoffs, exact, radius }) {
  const fractions = radius ? null : exact;
  return independent(mixesOf([x, y], fractions && [fractions.x, fractions.y]), inOneStyle(payoffs, fractions?.payoffs));
}

export function playOfStrategies({ strategies, payoffs, exact, radius, reach, beliefs, values }) {
  const fractions = radius ? null : exact;
  const mixes = reach ? strategies.map((own, player) => mixesOf(own, fractions?.strategies[player])) : mixesOf(strategies, fractions?.strategies);
  return { ...independent(mixes, inOneStyle(payoffs, fractions?.payoffs)), reach, beliefs, values };
}

export function playOfCommitment({ leader, commitment, response, payoffs, exact_payoffs }, shape) {
  const mixes = ofFractions([commitment, range(shape[leader === "row" ? 1 : 0], (action) => (action === response ? "1" : "0"))]);
  return independent(leader === "row" ? mixes : mixes.reverse(), inOneStyle(payoffs, exact_payoffs));
}

export function playOfAdvice({ cells, payoffs, exact_payoffs }, shape) {
  const advice = ofFractions([cells.map((cell) => cell.at(-1))])[0].map((one, at) => ({ ...one, actions: cells[at].slice(0, -1) }));
  const chances = new Map(advice.map(({ actions, share }) => [actions.join(), share]));
  const parts = shape.map((count, player) => {
    const groups = Map.groupBy(advice, ({ actions }) => actions[player]);
    return range(count, (action) => groups.get(action) ?? []);
  });
  const totals = (sum) => parts.map((own) => own.map(sum));
  const sums = totals((some) => shortSum(some.map(({ fraction }) => fraction)));
  const mixes = mixesOf(totals((some) => some.reduce((total, { share }) => total + share, 0)), sums.flat().every(Boolean) ? sums : null);
  return { mixes, advice, payoffs: inOneStyle(payoffs, exact_payoffs), chanceOf: (...actions) => chances.get(actions.join()) ?? 0 };
}
