"use strict";
// What every page has: its data, a few ways to make elements, and the controls for stepping.

const data = JSON.parse(document.getElementById("data").textContent);
const $ = (selector) => document.querySelector(selector);

function make(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

function fill(parent, children) {
  parent.replaceChildren();
  for (const child of children) parent.append(child);
}

function button(children, pressed, action) {
  const element = make("button", "", ...children);
  element.setAttribute("aria-pressed", pressed);
  element.onclick = action;
  return element;
}

// `text` as nodes. Each of `spans` is [start, end, wrap], and they are in order and do not overlap.
function spanned(text, spans) {
  const nodes = [];
  let from = 0;
  for (const [start, end, wrap] of spans) {
    nodes.push(text.slice(from, start), wrap(text.slice(start, end)));
    from = end;
  }
  return [...nodes, text.slice(from)];
}

const cell = (first, second, changed) => make("div", changed ? "changed" : "", make("dt", "", first), make("dd", "", second));

// Shows pairs of a name and its value, marking those that `earlier` does not have.
function drawBindings(list, bindings, earlier) {
  const old = new Map(earlier);
  fill(list, bindings.map(([name, value]) => cell(name, value, old.get(name) !== value)));
}

function drawEnding(end) {
  Object.assign($("#ending"), { hidden: !end, className: end?.status, textContent: end?.text });
}

let pendingAddress;

function drawControls(position, length, address, label = `step ${position} of ${length}`) {
  $("#first").disabled = $("#back").disabled = position === 0;
  $("#next").disabled = $("#last").disabled = position === length;
  Object.assign($("#slider"), { max: length, value: position, disabled: length === 0 });
  $("#position").textContent = label;
  // Browsers refuse a flood of changes to the address, as a held key or a dragged slider would make.
  clearTimeout(pendingAddress);
  pendingAddress = setTimeout(() => history.replaceState(null, "", "#" + new URLSearchParams({ ...address, step: position })), 100);
}

const within = (length, wanted) => Math.max(0, Math.min(length, Math.trunc(wanted) || 0));

// `goTo` takes a position, `open` the fields of the page's address, and `other` a key, for which it may give an action.
function listen({ goTo, back, forward, open, other }) {
  const keys = { ArrowLeft: back, ArrowRight: forward, Home: () => goTo(0), End: () => goTo(Infinity), PageUp: back, PageDown: forward };
  for (const [id, key] of [["first", "Home"], ["back", "ArrowLeft"], ["next", "ArrowRight"], ["last", "End"]]) $("#" + id).onclick = keys[key];
  $("#slider").oninput = (event) => goTo(event.target.valueAsNumber);
  onkeydown = (event) => {
    const action = keys[event.key] ?? other?.(event.key);
    if (!action || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    action();
  };
  onhashchange = () => open(new URLSearchParams(location.hash.slice(1)));
  onhashchange();
}
