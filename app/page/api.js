// Calls to the service.

import { byId } from "./dom.js";

export class Refusal extends Error {
  constructor(message, status, choices = []) {
    super(message);
    Object.assign(this, { status, choices });
  }
}

export const apiKey = () => byId("key").value.trim();

async function send(path, { headers, ...options } = {}) {
  // A header cannot carry other characters, and a key with them is wrong anyway.
  const key = apiKey() ? { Authorization: `Bearer ${apiKey().replace(/[^ -~]/g, "?")}` } : {};
  let response;
  try {
    response = await fetch(`v1/${path}`, { ...options, headers: { ...key, ...headers } });
  } catch {
    throw new Refusal("The service cannot be reached.", 503);
  }
  if (response.ok) return response;
  if (response.status === 401) {
    throw new Refusal(apiKey() ? "That API key is not valid." : "This service needs an API key.", 401);
  }
  const problem = await response.json().catch(() => ({}));
  const detail = problem.detail ?? `The service answered ${response.status}.`;
  throw new Refusal(detail, response.status, problem.choices);
}

export const call = async (path, options) => (await send(path, options)).json();

// As the service wrote it, since parsing could round a number.
export const rawReply = async (path) => (await send(path)).blob();

export const post = (route, { body, options }, fields = {}) =>
  call(`${route}?${new URLSearchParams({ ...options, ...fields })}`, { method: "POST", body });

// EventSource cannot send an API key, so the stream is read by hand.
export async function* events(id, signal) {
  let last = "0";
  while (!signal.aborted) {
    try {
      const response = await send(`jobs/${id}/events`, { signal, headers: { "Last-Event-ID": last } });
      const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
      let unfinished = "";
      for (let part = await reader.read(); !part.done; part = await reader.read()) {
        const messages = (unfinished + part.value).split("\n\n");
        unfinished = messages.pop();
        for (const message of messages) {
          const [, number, kind, data] = message.match(/^id: (\d+)\nevent: (\w+)\ndata: (.*)/s) ?? [];
          if (!number) continue;
          last = number;
          yield { kind, data: JSON.parse(data) };
          if (kind === "done") return;
        }
      }
    } catch (error) {
      if (error.status < 500 && error.status !== 429) throw error;
    }
    await new Promise((resume) => setTimeout(resume, 1000));
  }
}
