// The curl command that posts the same job.

import { apiKey } from "../api.js";
import { byId } from "../dom.js";

const LONGEST_INLINE = 4000;
const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;
const address = (path) => quoted(new URL(`v1/${path}`, location.href).href);

// With no `source`, or a long one, the game is fetched from the job.
export function curlCommand(id, fields, source) {
  const curl = apiKey() ? 'curl -H "Authorization: Bearer $ANYNASH_API_KEY"' : "curl";
  const wait = Math.min(Math.ceil(fields.deadline_s) + 1, 600);
  const post = (options) => `${curl} ${address(`jobs?${new URLSearchParams({ ...fields, wait, ...options })}`)}`;
  const files = source?.names?.map((name) => `-F ${quoted(`file=@${JSON.stringify(name)}`)}`).join(" ");
  const flags = files ?? (source?.body.length < LONGEST_INLINE && `--data-raw ${quoted(source.body)}`);
  if (flags) return `${post(source.options)} \\\n  ${flags}`;
  return `${curl} -s ${address(`jobs/${id}/game`)} |\n  ${post()} --data-binary @-`;
}

export function showCommand(command) {
  [byId("command").textContent, byId("copy").textContent] = [command, "Copy"];
}

byId("copy").onclick = async ({ target }) => {
  try {
    await navigator.clipboard.writeText(byId("command").textContent);
    target.textContent = "Copied";
  } catch {
    getSelection().selectAllChildren(byId("command")); // the clipboard needs HTTPS or localhost
    target.textContent = "Selected: press Ctrl-C";
  }
};
