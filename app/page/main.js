// Wiring the form to the service, and the address bar to the jobs on show.

import { apiKey, call, events } from "./api.js";
import { Card } from "./card.js";
import { drawChart } from "./chart.js";
import { byId, element } from "./dom.js";
import { startGrid } from "./grid.js";
import { curlCommand, currentGame, showSource } from "./sources.js";

const COLOURS = ["#1f6fd0", "#d9730d", "#1a9163", "#b5399b", "#7a5bd6", "#c23b3b", "#7d7d00"];

let shown = [];
let watching = new AbortController();
let redrawPending = false;

function redraw() {
  if (redrawPending) return;
  redrawPending = true;
  requestAnimationFrame(() => {
    redrawPending = false;
    drawChart(shown);
  });
}

function showError(error) {
  byId("error").textContent = error?.message ?? "";
  if (error?.status === 401) byId("key").focus();
  if (/\bset \w+/.test(error?.message)) byId("reading").open = true;
}

const running = () => shown.filter((entry) => !entry.finished);
const cancelRunning = () =>
  Promise.all(running().map(({ id }) => call(`jobs/${id}/cancel`, { method: "POST" })));

async function follow(entry, job, signal) {
  const started = performance.now() / 1000 - job.elapsed_s;
  const clock = setInterval(() => {
    entry.until = performance.now() / 1000 - started;
    redraw();
  }, 200);
  try {
    for await (const { kind, data } of events(job.id, signal)) {
      if (kind === "progress") {
        entry.points.push(data);
        entry.card.showProgress(data);
      } else if (kind === "equilibrium") {
        entry.card.showEquilibrium();
      } else if (kind === "done") {
        entry.until = data.elapsed_s;
        entry.card.showJob(data);
      }
      redraw();
    }
  } catch (error) {
    entry.card.showProblem(error.message);
  }
  clearInterval(clock);
  entry.finished = true;
  byId("cancel").disabled = !running().length;
}

function show(jobs, game) {
  watching.abort();
  watching = new AbortController();
  shown = jobs.map((job, index) => {
    const colour = COLOURS[index % COLOURS.length];
    const card = new Card(job.algorithm, colour, curlCommand(job, byId("deadline").value, game));
    const entry = { id: job.id, colour, card, points: [], until: 0, finished: false };
    card.showJob(job);
    follow(entry, job, watching.signal);
    return entry;
  });
  byId("jobs").replaceChildren(...shown.map(({ card }) => card.node));
  byId("waiting").hidden = jobs.length > 0;
  byId("cancel").disabled = !jobs.length;
  redraw();
}

async function solve() {
  if (!byId("algorithms").elements.length) await listAlgorithms();
  const algorithms = [...byId("algorithms").querySelectorAll(":checked")].map((box) => box.value);
  if (!algorithms.length) throw new Error("Choose at least one algorithm.");
  const game = currentGame();
  const deadline = byId("deadline").value;
  await cancelRunning().catch(() => {}); // they end at their deadlines anyway
  const outcomes = await Promise.allSettled(algorithms.map((algorithm) => {
    const query = new URLSearchParams({ algorithm, deadline_s: +deadline, ...game.query });
    return call(`jobs?${query}`, { method: "POST", body: game.body });
  }));
  const jobs = outcomes.flatMap(({ value }) => value ?? []);
  if (jobs.length) {
    const ids = jobs.map(({ id }) => id).join(",");
    history.pushState(null, "", `#jobs=${ids}&deadline=${+deadline}`);
    show(jobs, game);
  }
  const refusal = outcomes.find(({ reason }) => reason);
  if (refusal) throw refusal.reason;
}

async function showFromAddress() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const ids = fields.get("jobs")?.match(/[0-9a-f]{32}/g) ?? [];
  if (+fields.get("deadline") > 0) byId("deadline").value = +fields.get("deadline");
  show(await Promise.all(ids.map((id) => call(`jobs/${id}`))));
}

async function listAlgorithms() {
  const { algorithms } = await call("algorithms");
  if (!byId("algorithms").elements.length) {
    byId("algorithms").append(...algorithms.filter(({ name }) => !["correlated", "stackelberg"].includes(name)).map(({ name, summary }) =>
      element("label", { title: summary },
        element("input", { type: "checkbox", value: name, checked: name === "auto" }), ` ${name}`)));
  }
}

async function start() {
  await listAlgorithms();
  if (!shown.length && location.hash) await showFromAddress();
}

function attempt(action) {
  showError(null);
  return action().catch(showError);
}

byId("form").onsubmit = (event) => {
  event.preventDefault();
  attempt(solve);
};
byId("form").onchange = ({ target }) => target.name === "source" && showSource();
byId("cancel").onclick = () => attempt(cancelRunning);
byId("key").value = sessionStorage.getItem("key") ?? "";
byId("key").onchange = () => {
  sessionStorage.setItem("key", apiKey());
  attempt(start);
};
byId("grid").onpaste = (event) => {
  const text = event.clipboardData.getData("text");
  if (!/[\t\n]/.test(text.trim())) return;
  event.preventDefault();
  byId("pasted").value = text;
  showSource("paste");
  byId("pasted").focus();
};
document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  byId("files").files = event.dataTransfer.files;
  showSource("file");
};
window.onpopstate = () => attempt(showFromAddress);
window.onresize = redraw;

startGrid();
showSource();
attempt(start);
