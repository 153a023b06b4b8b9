// A program written from the OpenAPI document alone. It prints what it saw, as JSON.
import createClient from "openapi-fetch";
import type { components, paths } from "./api.js";

type Schemas = components["schemas"];
declare const process: { argv: string[] };

const client = createClient<paths>({ baseUrl: process.argv[2]! });
const game = { A: [[2, 0], [0, 1]], B: [[1, 0], [0, "2"]] };

export const mistakes: Schemas["JobRequest"][] = [
  // @ts-expect-error: an option of another algorithm
  { game, algorithm: "lh", options: { max_equilibria: 3 } },
  // @ts-expect-error: not one of the orders
  { game, algorithm: "enumerate", options: { order_by: "size" } },
  // @ts-expect-error: no such algorithm
  { game, algorithm: "magic" },
];

async function* events(id: string): AsyncGenerator<Schemas["JobEvent"]> {
  const { data } = await client.GET("/v1/jobs/{id}/events", {
    params: { path: { id }, query: { exact: false } },
    parseAs: "text",
  });
  for (const message of (data ?? "").split("\n\n")) {
    const field = (name: string) => message.match(new RegExp(`^${name}: (.*)`, "m"))?.[1];
    const data = field("data");
    if (data) yield { id: Number(field("id")), event: field("event"), data: JSON.parse(data) } as Schemas["JobEvent"];
  }
}

async function fault(body: Schemas["JobRequest"]): Promise<string> {
  const { error } = await client.POST("/v1/jobs", { body });
  switch (error?.code) {
    case "ragged_matrix":
      return `a row at ${error.pointer}`;
    case "unsuitable_algorithm":
      return "the algorithm";
    default:
      return "unknown";
  }
}

const posted = await client.POST("/v1/jobs", {
  body: { game, algorithm: "enumerate", options: { order_by: "row_payoff" } },
});
const streamed: number[][] = [];
let best: Schemas["Profile"] | null = null;
for await (const one of events(posted.data!.id)) {
  if (one.event === "equilibrium") streamed.push(one.data.payoffs);
  if (one.event === "done") best = one.data.best;
}
const faults = [await fault({ game: { A: [[1, 2], [3]] } }), await fault({ game, algorithm: "lp" })];
console.log(JSON.stringify({ streamed: streamed.length, best, faults }));
