// The game to post, from whichever source is chosen, and the curl command that posts it too.

import { apiKey } from "./api.js";
import { byId } from "./dom.js";
import { editedGame } from "./grid.js";

const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;
const address = (path) => quoted(new URL(`v1/${path}`, location.href).href);
const curl = () => (apiKey() ? 'curl -H "Authorization: Bearer $ANYNASH_API_KEY"' : "curl");

export const chosenSource = () => byId("form").elements.source.value;

export function showSource(name = chosenSource()) {
  byId("form").elements.source.value = name;
  for (const part of document.querySelectorAll("[data-source]")) {
    part.hidden = !part.dataset.source.split(" ").includes(name);
  }
}

function covariantGame(size, r) {
  const normal = () => Math.sqrt(-2 * Math.log(1 - Math.random())) * Math.cos(2 * Math.PI * Math.random());
  const rounded = (number) => Number(number.toFixed(6));
  const A = Array.from({ length: size }, () => Array.from({ length: size }, () => rounded(normal())));
  return { A, B: A.map((row) => row.map((a) => rounded(r * a + Math.sqrt(1 - r * r) * normal()))) };
}

function readingOptions() {
  const fields = [...byId("reading").querySelectorAll("[name]")].filter((field) => field.value);
  return Object.fromEntries(fields.map((field) => [field.name, field.value]));
}

// Returns the body, extra query fields and, where the game is short, curl's flags for it.
export function currentGame() {
  const source = chosenSource();
  if (source === "hard") {
    return { body: JSON.stringify(covariantGame(+byId("size").value, +byId("correlation").value)) };
  }
  if (source === "file") {
    const files = [...byId("files").files];
    if (!files.length) throw new Error("Choose a file first.");
    const body = new FormData();
    for (const file of files) body.append("file", file);
    const flags = files.map((file) => `-F ${quoted(`file=@${JSON.stringify(file.name)}`)}`).join(" ");
    return { body, query: readingOptions(), flags };
  }
  const body = source === "grid" ? JSON.stringify(editedGame()) : byId("pasted").value;
  const flags = body.length < 4000 ? `--data-raw ${quoted(body)}` : undefined;
  return { body, query: source === "paste" ? readingOptions() : {}, flags };
}

export function curlCommand({ id, algorithm }, deadline, { query, flags } = {}) {
  const fields = { algorithm, deadline_s: deadline, wait: Math.min(Math.ceil(deadline) + 1, 600) };
  const post = (extra) => `${curl()} ${address(`jobs?${new URLSearchParams({ ...fields, ...extra })}`)}`;
  if (flags) return `${post(query)} \\\n  ${flags}`;
  return `${curl()} -s ${address(`jobs/${id}/game`)} |\n  ${post()} --data-binary @-`;
}
