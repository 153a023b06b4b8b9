// What is asked of the game, and the requests that ask it.

import { call } from "./api.js";
import { byId, element } from "./dom.js";
import { isMatrix, shapeOf } from "./game/model.js";

const MEANINGS = {
  "auto": "A way to play from which no player gains by changing alone.",
  "enumerate": "Every way to play from which no player gains by changing alone.",
  "ratings": "How strong each entrant is, and how sure that is, from matches or a table of scores.",
  "max-entropy": "The proved equilibrium of a constant-sum game that spreads play the most.",
  "stackelberg": "The best mix to announce, when the other player sees it and replies.",
  "symmetric": "An equilibrium in which all players use the same mix.",
  "logit": "The equilibrium that players come to as their mistakes fade.",
  "correlated": "The best advice that all players would choose to follow.",
  "race": "The chosen algorithms at once, on one chart.",
};
const SMALL = 12; // actions, up to which listing every equilibrium is quick

const choice = byId("ask").elements.question;
let [isChosen, algorithms, game] = [false, [], null];

function explain() {
  const folded = byId("more").querySelector("[name=question]:checked");
  byId("folded").textContent = folded ? `: ${folded.parentElement.textContent.trim()}` : "";
  byId("meaning").textContent = MEANINGS[choice.value];
  byId("leading").hidden = choice.value !== "stackelberg";
  byId("perfecting").hidden = choice.value !== "enumerate" || game.form !== "tree";
  byId("only-pure").hidden = choice.value !== "enumerate" || isMatrix(game);
  byId("scaling").hidden = choice.value !== "ratings";
  byId("racers").hidden = choice.value !== "race";
}

// Only the questions and the racers that apply to the game's form are offered.
function offer() {
  for (const input of byId("ask").querySelectorAll("[name=question], #racers input")) {
    const forms = algorithms.find(({ name }) => name === input.value)?.forms;
    input.parentElement.hidden = input.disabled = Boolean(forms && !forms.includes(game.form ?? "bimatrix"));
    if (input.disabled && input.value === choice.value) choice.value = "auto";
  }
  explain();
}

function suggestion() {
  if (!isMatrix(game)) return "auto";
  return game.counts && game.kind !== "general" ? "ratings" : Math.max(...shapeOf(game)) <= SMALL ? "enumerate" : "auto";
}

export function suggestFor(shown) {
  game = shown;
  if (!isChosen) choice.value = suggestion();
  offer();
}

export function showAsked(jobs) {
  const names = jobs.map(({ algorithm }) => algorithm);
  choice.value = names.length === 1 && names[0] in MEANINGS ? names[0] : "race";
  byId("leader").value = jobs[0].stackelberg?.leader ?? "row";
  byId("perfect").checked = Boolean(jobs[0].covers?.includes("subgame perfect"));
  byId("pure").checked = Boolean(jobs[0].covers?.startsWith("pure"));
  if (choice.value === "race") for (const box of byId("racers").elements) box.checked = names.includes(box.value);
  explain();
}

export async function listRacers() {
  ({ algorithms } = await call("algorithms"));
  if (byId("racers").elements.length) return;
  const racers = algorithms.filter(({ name }) => name === "auto" || !(name in MEANINGS));
  byId("racers").append(...racers.map(({ name, summary }) => element("label", { title: summary },
    element("input", { type: "checkbox", value: name, checked: ["auto", "rrlh"].includes(name) }), ` ${name}`)));
  offer();
}

// The query fields of each job.
export function requests() {
  const deadline_s = Number(byId("deadline").value);
  if (!(deadline_s > 0)) throw new Error("The deadline must be a number of seconds above 0.");
  if (choice.value === "stackelberg") return [{ algorithm: choice.value, deadline_s, "options.leader": byId("leader").value }];
  if (choice.value === "ratings" && byId("scale").checked) return [{ algorithm: choice.value, deadline_s, "options.scale": "columns" }];
  const isTicked = (id) => !byId(id).parentElement.hidden && byId(id).checked;
  const options = { ...(isTicked("perfect") && { "options.subgame_perfect": true }), ...(isTicked("pure") && { "options.pure_only": true }) };
  if (choice.value !== "race") return [{ algorithm: choice.value, deadline_s, ...options }];
  const racers = [...byId("racers").querySelectorAll(":checked:enabled")];
  if (!racers.length) throw new Error("Choose at least one algorithm to race.");
  return racers.map(({ value }) => ({ algorithm: value, deadline_s }));
}

// Arrow keys click too. So does choosing the one suggested, which is no change.
byId("ask").addEventListener("click", ({ target }) => {
  isChosen ||= target.name === "question";
  explain();
});
