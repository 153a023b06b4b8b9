// The answer on show, kept in step with its jobs and with the game on the board.

import { epsilonChart } from "../charts/epsilon.js";
import { byId, hint, reveal } from "../dom.js";
import { board, showPlay } from "../game/board.js";
import { isInDoubt } from "../game/reading.js";
import { counted, rounded } from "../numbers.js";
import { showCommand } from "./curl.js";
import { Run } from "./run.js";
import { answerView } from "./views.js";
import { effort, summary } from "./words.js";

const WORTH_WATCHING_S = 0.5;

let run = null;
let shownJob, play;

export const currentRun = () => run;
export const isStale = () => Boolean(run) && (run.signature !== board.signature || isInDoubt());

function setText(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text; // or a screen reader repeats it
}

function showBelonging() {
  byId("stale").hidden = !isStale();
  byId("findings").classList.toggle("stale", isStale());
  showPlay(run && !isStale() ? play : null);
}

function standing({ job, points, found }) {
  if (found && !job.stop_reason) return `${counted(found, "equilibrium", "equilibria")} so far`;
  const best = job.stop_reason ? job.best : points.at(-1);
  if (best?.certified) return job.stop_reason ? `proved in ${rounded(job.elapsed_s, 2)} s` : "one is proved";
  return best ? `ε = ${best.epsilon.toExponential(1)}` : "no ε yet";
}

function showProgress() {
  const { entries } = run;
  const hasFallen = ({ points, until }) => points.length > 2 && until > WORTH_WATCHING_S;
  const isWorthIt = entries.some(entries.length > 1 ? ({ points }) => points.length : hasFallen);
  byId("progress").hidden = !isWorthIt;
  if (!isWorthIt) return;
  const series = entries.map((entry) => ({ ...entry, caption: `${entry.job.algorithm}: ${standing(entry)}` }));
  byId("progress").replaceChildren(...epsilonChart(series, byId("progress").clientWidth));
}

function showJob(job) {
  const choose = (chosen) => {
    play = chosen;
    showBelonging();
  };
  const [nodes, first] = job ? answerView(job, run.game, choose) : [[], null];
  const news = job?.notes.filter((note) => !run.game.notes.includes(note)) ?? [];
  byId("details").replaceChildren(...nodes, ...news.map(hint));
  shownJob = job;
  byId("saving").hidden = !job || Boolean(job.error);
  choose(first);
}

function showNews() {
  const { leader, running, entries: [first] } = run;
  const job = !running.length || leader?.best?.certified ? leader : undefined;
  if (job?.id !== shownJob?.id) showJob(job);
  const [headline, verdict, isProved] = job ? summary(job) : ["Solving…", "", false];
  setText("headline", headline);
  setText("verdict", verdict);
  byId("verdict").className = isProved ? "proved" : "";
  const isHeard = first.points.length || first.found;
  setText("effort", job ? effort(job) : `${first.until.toFixed(1)} s${isHeard ? `, ${standing(first)}` : ""}`);
  if (!running.length && document.activeElement === byId("stop")) byId("solve").focus({ preventScroll: true });
  byId("stop").hidden = !running.length;
  showProgress();
}

// With no jobs, the answer is put away.
export function showRun(jobs, about) {
  run?.abandon();
  run = jobs.length ? new Run(jobs, about, showNews) : null;
  byId("answer").hidden = byId("stop").hidden = !run;
  showJob(undefined);
  if (!run) return;
  showCommand(run.command);
  showNews();
  reveal(byId("answer"));
}

board.addEventListener("change", showBelonging);
board.addEventListener("doubt", showBelonging);
addEventListener("resize", () => run && showProgress());
