// Building elements. Text only ever goes in as text, never as markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export function shape(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export const button = (onclick, ...children) => element("button", { type: "button", onclick }, ...children);

export const hint = (text) => element("p", { className: "hint" }, text);

export function bar(share) {
  const fill = element("span", { className: "fill" });
  fill.style.setProperty("--share", share);
  return fill;
}

// Scrolls only if the node's start is out of sight.
export function reveal(node) {
  const { top, height } = node.getBoundingClientRect();
  if (top < 0 || top + Math.min(height, 220) > innerHeight) node.scrollIntoView();
}
