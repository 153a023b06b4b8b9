// Wiring the question to the service, and the address bar to the game and the answer on show.

import { curlCommand } from "./answer/curl.js";
import { downloadAnswer } from "./answer/download.js";
import { currentRun, isStale, showRun } from "./answer/panel.js";
import { apiKey, call, post } from "./api.js";
import { byId, element, reveal } from "./dom.js";
import { analyse, board, checkCells, showGame } from "./game/board.js";
import { download } from "./game/download.js";
import { EXAMPLES } from "./game/examples.js";
import { gameFrom, isLight, toJson } from "./game/model.js";
import { readAgain, settled } from "./game/reading.js";
import { listRacers, requests, showAsked, suggestFor } from "./question.js";

let latestAsking = 0;

function showError(error) {
  byId("error").textContent = error?.message ?? "";
  if (error?.status === 401) {
    byId("more").open = true;
    byId("key").focus();
  }
  if (error) reveal(byId("error"));
}

const attempt = (action) => async (event) => {
  event?.preventDefault();
  showError(null);
  await action().catch(showError);
};

// An edit outlives a reload. A game that has its answer is fetched from the job instead.
function keepDraft() {
  const isWorthKeeping = isLight(board.game) && (!currentRun() || isStale());
  try {
    sessionStorage.removeItem("draft");
    if (isWorthKeeping) sessionStorage.setItem("draft", JSON.stringify({ at: location.hash, game: board.game }));
  } catch {
    // The storage is full.
  }
}

const snapshot = ({ game, signature }) => ({ signature, game: isLight(game) ? structuredClone(game) : { ...game } });

async function solve() {
  const asking = ++latestAsking;
  if (!(await settled())) return;
  checkCells();
  const [fields, about, source] = [requests(), snapshot(board), board.source ?? { body: toJson(board.game) }];
  await currentRun()?.stop().catch(() => {}); // they end at their deadlines anyway
  const outcomes = await Promise.allSettled(fields.map((own) => post("jobs", source, own)));
  if (asking !== latestAsking) return;
  const jobs = outcomes.flatMap(({ value }) => value ?? []);
  if (jobs.length) {
    history.pushState(null, "", `#jobs=${jobs.map(({ id }) => id)}&deadline=${fields[0].deadline_s}`);
    if (!byId("more").querySelector("[name=question]:checked")) byId("more").open = false;
    showRun(jobs, { ...about, command: curlCommand(jobs[0].id, fields[0], source) });
    keepDraft();
  }
  const refusal = outcomes.find(({ reason }) => reason);
  if (refusal) throw refusal.reason;
}

async function showFromAddress(draft) {
  const [asking, fields] = [++latestAsking, new URLSearchParams(location.hash.slice(1))];
  const ids = fields.get("jobs")?.match(/[0-9a-f]{32}/g) ?? [];
  if (!ids.length) return showRun([]);
  if (+fields.get("deadline") > 0) byId("deadline").value = +fields.get("deadline");
  const [matrices, ...jobs] = await Promise.all([`${ids[0]}/game`, ...ids].map((path) => call(`jobs/${path}`)));
  if (asking !== latestAsking) return;
  showGame(gameFrom({ ...jobs[0], ...matrices }));
  showAsked(jobs);
  showRun(jobs, { ...snapshot(board), command: curlCommand(ids[0], requests()[0]) });
  if (draft) showGame(draft);
  keepDraft();
}

function savedDraft() {
  const draft = JSON.parse(sessionStorage.getItem("draft"));
  return draft?.at === location.hash ? draft.game : null;
}

async function connect(draft) {
  await listRacers();
  if (location.hash && !currentRun()) await showFromAddress(draft);
}

byId("ask").onsubmit = attempt(solve);
byId("stop").onclick = attempt(() => currentRun().stop());
byId("restore").onclick = onpopstate = attempt(() => showFromAddress());
for (const format of ["csv", "json"]) {
  byId(`as-${format}`).onclick = attempt(async () => {
    if (!(await settled())) return;
    checkCells();
    download(board.game, format);
  });
  byId(`answer-${format}`).onclick = attempt(() => downloadAnswer(currentRun().leader, format));
}
byId("example").append(...Object.keys(EXAMPLES).map((name) => element("option", {}, name)));
byId("example").onchange = ({ target }) => target.value && showGame(EXAMPLES[target.value]());
byId("matrix").addEventListener("input", () => (byId("example").value = ""));
byId("key").value = sessionStorage.getItem("key") ?? "";
byId("key").onchange = attempt(async () => {
  sessionStorage.setItem("key", apiKey());
  await connect(savedDraft());
  readAgain();
  await analyse();
});

const draft = savedDraft();
showGame(draft ?? EXAMPLES.Inspection());
suggestFor(board.game);
board.addEventListener("change", () => {
  if (board.source) byId("example").value = "";
  showError(null);
  suggestFor(board.game);
  keepDraft();
});
attempt(() => connect(draft))();
