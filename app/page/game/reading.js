// Pasted text and dropped files, which the service reads so that the page shows what it would solve.

import { post } from "../api.js";
import { byId, element, hint, reveal } from "../dom.js";
import { markedExcerpt } from "./bad_cell.js";
import { board, showGame } from "./board.js";
import { gameFrom } from "./model.js";
import { askedField, choiceButtons, withSettings } from "./remedies.js";

const MOST_SHOWN_BYTES = 1e6;
const TYPING_PAUSE_MS = 400;

let latest = null; // the source being read, or the last that failed
let pending = Promise.resolve();
let typing = null;

const rereader = (source) => (options) => read({ ...source, options: { ...source.options, ...options } });

function showText(isShown) {
  byId("text").hidden = !isShown;
  byId("paste").ariaExpanded = String(isShown);
}

function showTrouble(source, error) {
  const reread = rereader(source);
  const isQuestion = error.choices?.length > 0;
  const message = isQuestion ? ["This can be read in more than one way. Which is your game?"] : withSettings(error.message, reread);
  byId("misread").replaceChildren(...message);
  byId("misread").className = isQuestion ? "notice" : "problem";
  const excerpt = !isQuestion && source.text && markedExcerpt(source.text, error.message);
  byId("remedies").replaceChildren(...(isQuestion
    ? [choiceButtons(error.choices, source, reread), hint(error.message)]
    : [...(excerpt ? [excerpt.node] : []), ...askedField(error.message, reread)]));
  [byId("trouble").hidden, byId("board").hidden] = [false, true];
  byId("title").textContent = "The game";
  if (source.isTyped) return;
  if (source.text && !isQuestion) {
    byId("pasted").value = source.text;
    showText(true);
  }
  if (excerpt) byId("pasted").setSelectionRange(...excerpt.span);
  (byId("remedies").querySelector("button, input") ?? byId("pasted")).focus({ preventScroll: true });
  reveal(byId("trouble"));
}

function read(source) {
  latest = source;
  byId("reading").textContent = "Reading…";
  pending = post("games/read", source).then((description) => {
    if (latest !== source) return;
    const hadFocus = byId("trouble").contains(document.activeElement);
    showGame(gameFrom(description, source.options?.symmetric ? "symmetric" : undefined), source);
    if (hadFocus) byId("solve").focus({ preventScroll: true });
    if (!source.isTyped) reveal(byId("game"));
  }, (error) => {
    if (latest !== source) return;
    byId("reading").textContent = "";
    showTrouble(source, error);
    board.dispatchEvent(new Event("doubt"));
  });
}

function readText(text, isTyped) {
  typing = null;
  const shown = text.length <= MOST_SHOWN_BYTES ? text.replace(/\r\n?/g, "\n") : null;
  if (!isTyped) byId("pasted").value = shown ?? "";
  if (text.trim()) read({ body: text, text: shown, bytes: text.length, isTyped });
}

async function textOf(file) {
  if (file.size > MOST_SHOWN_BYTES) return null;
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { 255: "utf-16le", 254: "utf-16be" }[bytes[0]] ?? "utf-8";
  const text = new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, "\n");
  return /[\0\ufffd]/.test(text) ? null : text;
}

async function readFiles(files) {
  if (!files.length) return;
  const body = new FormData();
  for (const file of files) body.append("file", file);
  const text = files.length === 1 ? await textOf(files[0]).catch(() => null) : null;
  byId("pasted").value = text ?? "";
  showText(false);
  read({ body, text, names: files.map(({ name }) => name), bytes: files.reduce((sum, { size }) => sum + size, 0) });
}

export const isInDoubt = () => !byId("trouble").hidden;
export const readAgain = () => latest && read(latest);

// Waits until the board shows all that has been given. False if that could not be read.
export async function settled() {
  if (typing !== null) {
    clearTimeout(typing);
    readText(byId("pasted").value, true);
  }
  for (let awaited; awaited !== pending;) await (awaited = pending);
  if (isInDoubt()) reveal(byId("trouble"));
  return !isInDoubt();
}

board.addEventListener("change", () => {
  const reread = board.source && rereader(board.source);
  latest = null;
  [byId("trouble").hidden, byId("board").hidden, byId("reading").textContent] = [true, false, ""];
  byId("notes").replaceChildren(...board.game.notes.map((note) => element("p", {}, ...withSettings(note, reread))));
});
byId("keep").onclick = () => showGame(board.game, board.source, board.signature);
byId("open").onclick = () => byId("files").click();
byId("files").onchange = ({ target }) => {
  readFiles([...target.files]);
  target.value = ""; // so that the same file can be chosen again once it is mended
};
byId("paste").onclick = () => {
  showText(byId("text").hidden);
  byId("pasted").focus();
};
byId("pasted").oninput = ({ target }) => {
  clearTimeout(typing);
  typing = setTimeout(() => readText(target.value, true), TYPING_PAUSE_MS);
};
document.onpaste = (event) => {
  const text = event.clipboardData.getData("text");
  const isForField = event.target.matches?.("input:not([type=radio])") && !/[\t\n]|\[.*[[;]/.test(text.trim());
  if (isForField || event.target.matches?.("#pasted, #key")) return;
  event.preventDefault();
  if (text) readText(text, false);
  else readFiles([...event.clipboardData.files]);
};
document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  readFiles([...event.dataTransfer.files]);
};
