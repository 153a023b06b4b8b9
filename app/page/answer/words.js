// An answer, and how sure it is, in words.

import { counted, rounded } from "../numbers.js";

const ENDINGS = {
  deadline: "The deadline came first.", budget: "It stopped at its limit.", cancelled: "It was stopped.",
  output_limit: "The output reached its limit.",
  exhausted: "This algorithm can go no further.",
};
const PROVED = "Proved exactly";
const listed = new Intl.ListFormat("en-GB");

function ofPureList({ equilibria: { length }, complete, covers }, ending) {
  const count = counted(length, `${covers} equilibrium`, `${covers} equilibria`);
  if (complete) return [length ? `Exactly ${count}` : `No ${covers} equilibrium`, `${PROVED}. Mixed ones were not sought.`, true];
  if (!length) return [`No ${covers} equilibrium found`, `There may be some. ${ending}`, false];
  return [`${count} found`, `Each is proved exactly, and there may be others. Mixed ones were not sought. ${ending}`, false];
}

// Such as "Proved exactly", or "2 proved exactly and 1 to within 5e-31".
function howProved(equilibria) {
  const radii = equilibria.map(({ radius }) => radius).filter(Boolean);
  if (!radii.length) return PROVED;
  const within = `to within ${radii.reduce((a, b) => Math.max(a, b)).toExponential(0)}`;
  const exact = equilibria.length - radii.length;
  return exact ? `${exact} proved exactly and ${radii.length} ${within}` : `Proved ${within}`;
}

function ofList({ equilibria, components, complete, covers }, ending) {
  const kind = covers === "all" ? "" : `${covers} `;
  const count = counted(equilibria.length, `${kind}equilibrium`, `${kind}equilibria`);
  const isEndless = components.some((component) => component.equilibria.length > 1);
  const proved = howProved(equilibria);
  if (!equilibria.length) return [`No ${kind}equilibrium found`, `There may be some. ${ending}`, false];
  if (!complete) return [`${count} found`, `${proved === PROVED ? "Each is proved exactly" : proved}, and there may be others. ${ending}`, false];
  if (isEndless) return [`Infinitely many ${kind}equilibria`, `${PROVED}: these ${equilibria.length}, and the mixes below.`, true];
  return [`Exactly ${count}`, `${proved}, and there are no others.`, true];
}

// The headline, the verdict under it, and whether all that was asked is proved.
export function summary(job) {
  const [ending, other] = [ENDINGS[job.stop_reason] ?? "", job.stackelberg ?? job.correlated];
  if (job.error) return ["The job failed", job.error, false];
  if (job.covers?.startsWith("pure")) return ofPureList(job, ending);
  // A matrix game's empty list is shown as its best approximation.
  if (job.equilibria && (job.equilibria.length || job.players)) return ofList(job, ending);
  if (other) {
    const noun = job.stackelberg ? `commitment for the ${other.leader} player` : "correlated equilibrium";
    if (other.optimal) return [`The best ${noun}`, `${PROVED}, and no other is better.`, true];
    return [`A ${noun}`, `${other.certified ? "There may be a better one." : "Not proved."} ${ending}`, false];
  }
  if (job.ratings && !job.best) {
    const doubt = job.ratings.intervals ? "Estimated from the matches, and not proved." : "An estimate, which takes the table as exact.";
    return ["Ratings", `${doubt} ${job.stop_reason === "exhausted" ? "" : ending}`.trim(), false];
  }
  if (!job.best) return ["No answer", ending, false];
  if (!job.best.certified) {
    const gain = `a player could gain ${job.best.epsilon.toExponential(1)} of the payoffs' range by deviating`;
    return ["An approximation", `Not proved: ${gain}. ${ending}`, false];
  }
  const kind = job.subgame_perfect ? "A subgame perfect equilibrium" : "An equilibrium";
  const also = job.sequential ? "sequential" : job.undominated && !job.ratings ? "undominated" : "";
  if (job.best.radius) {
    return [kind, `Proved to lie within ${job.best.radius.toExponential(0)} of these probabilities${also && `, and to be ${also}`}.`, true];
  }
  if (also) return [kind, `${PROVED}, and ${also}.`, true];
  if (!job.ratings) return [kind, `${PROVED}.`, true];
  const doubt = `They are against a proved equilibrium, but perhaps not the most even one. ${ending}`;
  return ["Ratings", job.optimal ? "Against an equilibrium that is proved exactly." : doubt, job.optimal];
}

export function effort({ elapsed_s, steps, algorithm }) {
  const time = elapsed_s < 1 ? `${rounded(1000 * elapsed_s, 2)} ms` : `${rounded(elapsed_s, 3)} s`;
  return `${algorithm} took ${time} and ${counted(steps, "step")}.`;
}

// Of a maximal Nash subset, as positions in the list.
export function continuum(equilibria, subset) {
  const named = subset.slice(0, 6).map((at) => `${at + 1}`);
  const numbers = listed.format(subset.length > 6 ? [...named, `${subset.length - 6} more`] : named);
  const varies = (key) => subset.some((at) => equilibria[at].exact[key].join() !== equilibria[subset[0]].exact[key].join());
  const who = varies("x") && varies("y") ? "each player"
    : `while the ${varies("x") ? "column" : "row"} player keeps to the same strategy, the other`;
  return `Everything between ${numbers} is an equilibrium too: ${who} may mix its strategies from these in any proportion.`;
}
