import { range } from "../numbers.js";
import { gameFrom } from "./model.js";

const named = (rows, columns = rows) => ({ row_labels: [...rows], column_labels: [...columns] });

// Normal payoffs with a correlation of −0.7, at which random games are hardest.
function hardGame(size) {
  const normal = () => Math.sqrt(-2 * Math.log(1 - Math.random())) * Math.cos(2 * Math.PI * Math.random());
  const short = (number) => Number(number.toFixed(3));
  const A = range(size, () => range(size, () => short(normal())));
  return gameFrom({ A, B: A.map((row) => row.map((a) => short(-0.7 * a + Math.sqrt(0.51) * normal()))) });
}

// Cho and Kreps, 1987. The rival sees the breakfast, but not who eats it.
function beerOrQuiche() {
  const [meals, replies] = [["beer", "quiche"], ["duel", "leave"]];
  const types = [["strong", "9/10", "beer"], ["weak", "1/10", "quiche"]];
  const children = types.map(([type, probability, liked]) => ({
    action: type, probability, player: 0, infoset: type,
    children: meals.map((meal) => ({
      action: meal, player: 1, infoset: `sees ${meal}`,
      children: replies.map((reply) => ({
        action: reply, payoffs: [(meal === liked) + 2 * (reply === "leave"), +((reply === "duel") === (type === "weak"))],
      })),
    })),
  }));
  const information_sets = [types.map(([name]) => ({ name, actions: meals })), meals.map((meal) => ({ name: `sees ${meal}`, actions: replies }))];
  return gameFrom({ form: "tree", shape: [5, 5], players: ["Diner", "Rival"], information_sets, tree: { player: "chance", children } });
}

export const EXAMPLES = {
  "Inspection": () => gameFrom({
    ...named(["audit", "trust"], ["comply", "cheat"]), A: [[-1, "5/2"], [0, -6]], B: [[0, -9], [0, "10/3"]],
  }),
  "Night out": () => gameFrom({ ...named(["concert", "match"]), A: [[3, 0], [0, 2]], B: [[2, 0], [0, 3]] }),
  "Market entry": () => gameFrom({
    ...named(["enter", "stay out"], ["share", "fight"]), A: [[2, -1], [0, 0]], B: [[2, -1], [5, 5]],
  }),
  "Price war": () => gameFrom({
    ...named(["low", "fair", "high", "luxury"]),
    A: [[20, 34, 38, 40], [12, 36, 52, 58], [6, 22, 54, 66], [2, 10, 30, 48]],
  }, "symmetric"),
  "Win rates": () => gameFrom({
    ...named(["aggro", "control", "combo", "midrange", "ramp"]),
    A: [[50, 40, 62, 48, 60], [60, 50, 42, 55, 47], [38, 58, 50, 57, 61], [52, 45, 43, 50, 54], [40, 53, 39, 46, 50]],
  }, "zero-sum"),
  "Beer or quiche, a tree": beerOrQuiche,
  "Three firms": () => gameFrom({
    form: "n-player", shape: [2, 2, 2], players: ["Ash", "Birch", "Cedar"], labels: range(3, () => ["enter", "stay out"]),
    // Each would enter unless the rival that it fears most does, and they fear each other in a ring.
    payoffs: [[[[-5, -3], [2, 6]], [[0, 0], [0, 0]]], [[[-4, 3], [0, 0]], [[-1, 5], [0, 0]]], [[[-6, 0], [-2, 0]], [[1, 0], [4, 0]]]],
  }),
  "Hard, 400×400": () => hardGame(400),
};
