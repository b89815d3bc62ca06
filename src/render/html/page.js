"use strict";
// The page shows one position of one walk. A walk is either a recorded run or a path through the graph, and has:
//   length       its number of steps
//   at(i)        {term, view, step} at position i, or {term, view, end} where nothing follows
//   address()    what the page's address must keep to find the walk again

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

function button(text, pressed, action) {
  const element = make("button", "", text);
  element.setAttribute("aria-pressed", pressed);
  element.onclick = action;
  return element;
}

function marked(text, [start, end]) {
  if (start < 0 || end > text.length || start >= end) return [text];
  return [text.slice(0, start), make("mark", "", text.slice(start, end)), text.slice(end)];
}

// A browser can nest elements only so deep, so a taller tree is drawn in named pieces.
const TALLEST_PIECE = 40;

// A tree is a list of [rule, before, after, premises], each before its premises.
function drawTree(tree, arrow, left, right) {
  const [pile, pieces] = [[], []];
  for (const [rule, before, after, premises] of [...tree].reverse()) {
    const above = pile.splice(pile.length - premises).reverse();
    const judgement = make("code", "", make("span", "side", ...left(before)), " ", make("span", "side", make("span", "arrow", arrow), right(after)));
    const element = make("div", "level", make("div", "premises", ...above.map((it) => it.element)), make("div", "bar", make("span", "", rule)), judgement);
    const height = 1 + Math.max(0, ...above.map((it) => it.height));
    if (height < TALLEST_PIECE) {
      pile.push({ element, height });
    } else {
      const name = `D${pieces.length + 1}`;
      pieces.push(make("div", "", `${name} =`, element));
      pile.push({ element: make("div", "", name), height: 0 });
    }
  }
  fill($(".tree"), [...pile.map((it) => it.element), ...pieces.reverse()]);
}

// A side of a judgement is its own text, or a place in the whole term.
function drawStep(term, step) {
  const text = (side, whole) => (typeof side === "string" ? side : whole.slice(...side));
  const left = (side) => marked(text(side, term), typeof side === "string" ? [0, 0] : step.mark.map((at) => at - side[0]));
  drawTree(step.tree, "⟶", left, (side) => text(side, step.term));
}

function drawState(view, earlier) {
  const cell = (first, second, changed) => make("div", changed ? "changed" : "", make("dt", "", first), make("dd", "", second));
  const [stack, store] = [view.stack ?? [], view.store ?? []];
  const [oldStack, oldStore] = [earlier.stack ?? [], new Map(earlier.store)];
  $("#stack").hidden = !view.stack;
  $("#store").hidden = !view.store || (!!view.stack && !store.length);
  $("#state").hidden = $("#stack").hidden && $("#store").hidden;
  fill($("#stack dl"), stack.map((value, i) => cell(value, view.types?.[i] ?? "", oldStack[i + oldStack.length - stack.length] !== value)));
  fill($("#store dl"), store.map(([name, value]) => cell(name, value, oldStore.get(name) !== value)));
}

function recordedWalk(index) {
  const { start, steps, end } = data.runs[index];
  const views = [start.view];
  for (const step of steps) views.push(step.view ?? views.at(-1));
  return {
    index,
    length: steps.length,
    at: (i) => ({ term: (steps[i - 1] ?? start).term, view: views[i], step: steps[i], end }),
    address: () => (data.runs.length > 1 ? { run: index } : {}),
  };
}

const graph = data.graph;
const edgesFrom = (node) => graph.edges.filter((edge) => edge.from === node);

// The edges in `chosen`, as far as they make a path from the start.
function graphWalk(chosen) {
  const [edges, nodes] = [[], [0]];
  for (const edge of chosen) {
    if (edge?.from !== nodes.at(-1)) break;
    edges.push(edge);
    nodes.push(edge.to);
  }
  const ending = ({ stuck, open, mark }) => ({
    mark,
    status: stuck || open ? "stuck" : "done",
    text: stuck ?? (open ? "The search stopped before it looked past this state." : "This is an outcome."),
  });
  return {
    edges,
    nodes,
    length: edges.length,
    at(i) {
      const [node, edge] = [graph.nodes[nodes[i]], edges[i] ?? edgesFrom(nodes[i])[0]];
      return { term: node.term, view: node.view, edge, step: edge?.step, end: ending(node) };
    },
    address: () => ({ path: edges.map((edge) => graph.edges.indexOf(edge)).join(".") }),
  };
}

// States are numbered breadth first, so the first edge into each lies on a shortest path.
function jumpTo(node) {
  const path = [];
  for (let at = node; at !== 0; at = path[0].from) path.unshift(graph.edges.find((edge) => edge.to === at));
  show(graphWalk(path), path.length);
}

function take(edge) {
  show(walk.edges[position] === edge ? walk : graphWalk([...walk.edges.slice(0, position), edge]), position + 1);
}

function drawGraph() {
  const svg = $("#graph svg");
  const add = (parent, tag, attributes) => {
    const element = parent.appendChild(document.createElementNS(svg.namespaceURI, tag));
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    return element;
  };
  for (const edge of graph.edges) {
    edge.shape = add(svg, "path", { class: "edge", d: edge.curve, "marker-end": "url(#head)" });
  }
  graph.nodes.forEach((node, index) => {
    const kind = node.stuck ? "stuck" : node.open ? "open" : edgesFrom(index).length ? "" : "done";
    node.shape = add(svg, "g", { class: `node ${kind}`, transform: `translate(${node.at})` });
    add(node.shape, "rect", { x: -node.width / 2, y: -15, width: node.width, height: 30, rx: 15 });
    add(node.shape, "text", {}).textContent = node.label;
    add(node.shape, "title", {}).textContent = node.term;
    node.shape.onclick = () => {
      const edge = edgesFrom(walk.nodes[position]).find((edge) => edge.to === index);
      if (edge) take(edge);
      else jumpTo(index);
    };
  });
  $("#graph").hidden = false;
  const { x, y, width, height } = svg.getBBox();
  svg.setAttribute("viewBox", [x - 20, y - 20, width + 40, height + 40]);
  // It shrinks to fit, but scrolls rather than become too small to read.
  svg.style.width = `clamp(${(width + 40) / 40}rem, 100%, ${(width + 40) / 24}rem)`;
}

function showInGraph(next) {
  const here = walk.nodes[position];
  const [taken, moves] = [new Set(walk.edges.slice(0, position)), edgesFrom(here)];
  for (const edge of graph.edges) {
    edge.shape.classList.toggle("taken", taken.has(edge));
    edge.shape.classList.toggle("ahead", edge === next);
  }
  graph.nodes.forEach((node, index) => node.shape.classList.toggle("here", index === here));
  const [frame, spot] = [$("#graph"), graph.nodes[here].shape].map((element) => element.getBoundingClientRect());
  $("#graph").scrollBy(spot.x + spot.width / 2 - frame.x - frame.width / 2, spot.y - frame.y - frame.height / 2);

  const name = ({ step, length }) => step.tree.map(([rule]) => rule).join(", ") + (length > 1 ? ` (+${length - 1} more)` : "");
  $("#moves").hidden = !moves.length;
  fill($("#moves .choices"), moves.map((edge, i) => button(`${i + 1}. ${name(edge)}`, edge === next, () => take(edge))));
}

let walk, position, pendingAddress;

function show(nextWalk, wanted) {
  walk = nextWalk;
  position = Math.max(0, Math.min(walk.length, Math.trunc(wanted) || 0));
  const { term, view, step, edge, end } = walk.at(position);
  fill($("#term code"), marked(term, (step ?? end).mark));
  if ($("#term").offsetHeight > innerHeight / 2) $("#term mark")?.scrollIntoView({ block: "nearest" });
  drawState(view, walk.at(Math.max(0, position - 1)).view);
  $("#derivation").hidden = !step;
  if (step) drawStep(term, step);
  Object.assign($("#ending"), { hidden: !!step, className: end.status, textContent: end.text });
  if (graph) showInGraph(edge);

  $("#first").disabled = $("#back").disabled = position === 0;
  $("#next").disabled = !step;
  $("#last").disabled = position === walk.length;
  Object.assign($("#slider"), { max: walk.length, value: position });
  $("#position").textContent = `step ${position} of ${walk.length}`;
  outcomes.forEach(({ element, isShown }) => element.setAttribute("aria-pressed", isShown()));
  // Browsers refuse a flood of changes to the address, as a held key or a dragged slider would make.
  clearTimeout(pendingAddress);
  pendingAddress = setTimeout(() => history.replaceState(null, "", "#" + new URLSearchParams({ ...walk.address(), step: position })), 100);
}

function showAddress() {
  const address = new URLSearchParams(location.hash.slice(1));
  const run = Number(address.get("run"));
  const path = (address.get("path") ?? "").split(".").map((index) => graph?.edges[index]);
  show(graph ? graphWalk(path) : recordedWalk(data.runs[run] ? run : 0), Number(address.get("step")));
}

function listOutcomes() {
  const outcome = (title, isShown, action) => ({ isShown, element: button(title, false, action) });
  if (graph) return graph.outcomes.map(({ title, node }) => outcome(title, () => walk.nodes[position] === node, () => jumpTo(node)));
  if (!data.summary) return [];
  return (data.runs ?? []).map((run, i) => outcome(run.start.title, () => walk.index === i, () => show(recordedWalk(i), Infinity)));
}

function listen() {
  const by = (steps) => () => show(walk, position + steps);
  const forward = () => (graph && walk.at(position).edge ? take(walk.at(position).edge) : by(1)());
  const keys = { ArrowLeft: by(-1), ArrowRight: forward, Home: by(-Infinity), End: by(Infinity), PageUp: by(-1), PageDown: forward };
  for (const [id, key] of [["first", "Home"], ["back", "ArrowLeft"], ["next", "ArrowRight"], ["last", "End"]]) $("#" + id).onclick = keys[key];
  $("#slider").oninput = (event) => show(walk, event.target.valueAsNumber);
  onhashchange = showAddress;
  onkeydown = (event) => {
    const move = graph && edgesFrom(walk.nodes[position])[event.key - 1];
    const action = move ? () => take(move) : keys[event.key];
    if (!action || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    action();
  };
}

const outcomes = listOutcomes();
Object.assign($("#summary"), { hidden: !data.summary, textContent: data.summary ?? "" });
$("#outcomes").hidden = !outcomes.length;
fill($("#outcomes .choices"), outcomes.map(({ element }) => element));
if (graph?.nodes.length || data.runs?.length) {
  if (graph) drawGraph();
  listen();
  showAddress();
} else {
  for (const id of ["#controls", "#term", "#state"]) $(id).hidden = true;
  $("#derivation").hidden = !data.derivation?.length;
  $("#derivation h2").textContent = "Big step";
  $(".tree").classList.add("big");
  drawTree(data.derivation ?? [], "⇓", (term) => [term], (value) => value);
}
