// One job: its state in words, its strategies as bars, and its curl command.

import { element } from "./dom.js";

const LONGEST_FRACTION = 10;
const MOST_SHOWN = 100;
const ENDINGS = {
  equilibrium: "Solved", target: "Reached the target", deadline: "Stopped at the deadline",
  budget: "Stopped at its budget", exhausted: "Nothing left to try", cancelled: "Cancelled",
  error: "Failed",
};

const rounded = (number, digits = 4) => String(Number(number.toPrecision(digits)));

function strategy(job, profile, side, key, player) {
  const tallest = profile[key].reduce((a, b) => Math.max(a, b));
  const bars = profile[key].flatMap((share, action) => {
    if (!share) return [];
    const name = job[`${side.toLowerCase()}_labels`]?.[action] ?? `${side.toLowerCase()} ${action + 1}`;
    const fraction = profile.exact?.[key][action];
    const fill = element("span", { className: "fill" });
    fill.style.width = `${(100 * share) / tallest}%`;
    return element("div", { className: "bar" },
      element("span", { title: name }, name), fill,
      element("span", {}, fraction?.length <= LONGEST_FRACTION ? fraction : rounded(share)));
  });
  return element("div", {},
    element("h4", {}, `${side} player, payoff ${rounded(profile.payoffs[player])}`),
    element("div", { className: "bars" }, ...bars));
}

function strategies(job, profile) {
  return element("div", { className: "players" },
    strategy(job, profile, "Row", "x", 0), strategy(job, profile, "Column", "y", 1));
}

function equilibriumList(job) {
  const { equilibria, components, complete } = job;
  const numbers = (positions) => positions.map((position) => position + 1).join(", ");
  const continua = components.filter((component) => component.equilibria.length > 1)
    .slice(0, MOST_SHOWN).map((component) =>
      element("p", {}, `Infinitely many equilibria join ${numbers(component.equilibria)}.`));
  const items = equilibria.slice(0, MOST_SHOWN).map((profile) => element("li", {}, strategies(job, profile)));
  const count = `${equilibria.length} extreme ${equilibria.length === 1 ? "equilibrium" : "equilibria"}`;
  const shown = equilibria.length > MOST_SHOWN ? ` The first ${MOST_SHOWN} are shown.` : "";
  return [
    element("p", {}, `${count}, ${complete ? "and there are no others" : "and there may be others"}.${shown}`),
    ...continua, element("ol", {}, ...items),
  ];
}

function commandBox(command) {
  const text = element("pre", { tabIndex: 0 }, command);
  const button = element("button", { type: "button" }, "Copy");
  button.onclick = async () => {
    try {
      await navigator.clipboard.writeText(command);
      button.textContent = "Copied";
    } catch {
      getSelection().selectAllChildren(text); // the clipboard needs HTTPS or localhost
      button.textContent = "Selected: press Ctrl-C";
    }
  };
  return element("details", {}, element("summary", {}, "curl command"), text, button);
}

export class Card {
  constructor(algorithm, colour, command) {
    this.found = 0;
    this.state = element("p");
    this.proof = element("p", { role: "status" });
    this.answer = element("div");
    this.node = element("article", { className: "job" },
      element("h3", {}, algorithm), this.state, this.proof, this.answer, commandBox(command));
    this.node.style.setProperty("--colour", colour);
  }

  showProgress({ epsilon, steps }) {
    this.state.textContent = `Running: ε = ${epsilon.toExponential(2)} after ${steps.toLocaleString()} steps`;
  }

  showEquilibrium() {
    this.found += 1;
    this.state.textContent = `Running: ${this.found} found so far`;
  }

  showProblem(message) {
    this.proof.className = "problem";
    this.proof.textContent = message;
  }

  showJob(job) {
    if (!job.stop_reason) {
      this.state.textContent = job.status === "queued" ? "Waiting for a worker" : "Running";
      return;
    }
    const effort = `${rounded(job.elapsed_s, 3)} s and ${job.steps.toLocaleString()} steps`;
    this.state.textContent = `${ENDINGS[job.stop_reason]}, after ${effort}.`;
    this.proof.className = job.best.certified ? "proved" : "";
    this.proof.textContent = job.best.certified
      ? "Proved: an exact equilibrium."
      : `Not proved: the best profile found has ε = ${job.best.epsilon.toExponential(2)}.`;
    if (job.error) this.showProblem(job.error);
    const zeroSum = job.assumed_zero_sum ? ["One matrix was given, so the game is zero-sum."] : [];
    const notes = [...zeroSum, ...job.notes].map((note) => element("p", { className: "hint" }, note));
    this.answer.replaceChildren(...notes, ...(job.equilibria ? equilibriumList(job) : [strategies(job, job.best)]));
  }
}
