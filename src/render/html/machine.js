
// A machine: its source, its listing, and a run. `data` has:
//   lines   each {text, depth, type, effect, operands, span}, where `span` is the source that made it
//   frames  the machine before each step and after the last. A frame has only what has changed since the one before
//   tabs    other forms of the code, each [title, text]
//   end     how the run ended, or why there is none; and `clash`, where the types do

const { source, lines, frames, end, clash } = data;

// The source is cut wherever a span starts or ends, so that any span is a run of pieces.
const cuts = [...new Set([0, source?.length ?? 0, ...(clash?.span ?? [])].concat(lines.flatMap(({ span }) => span ?? [])))].sort((a, b) => a - b);
const pieces = cuts.slice(1).map((to, i) => Object.assign(make("span", "", source.slice(cuts[i], to)), { from: cuts[i] }));
const piecesOf = (span) => (span ? pieces.slice(cuts.indexOf(span[0]), cuts.indexOf(span[1])) : []);

const visited = new Set(frames.map(({ line }) => line));
const rows = lines.map(({ text, depth, type, declares }, index) => {
  const kind = declares ? "declaration" : visited.has(index) ? "visited" : type || clash?.line === index ? "" : "dead";
  const row = make("div", `line ${kind}`, make("code", "text", text), ...(declares ? [] : [make("code", "type", type ?? "")]));
  row.style.setProperty("--depth", depth);
  return Object.assign(row, { index });
});

// Gives `elements` a class, which no others then have.
const holders = {};
function only(className, elements) {
  for (const element of holders[className] ?? []) element.classList.remove(className);
  for (const element of (holders[className] = elements)) element.classList.add(className);
}

// Scrolls a pane, and not the page, so that an element in it can be seen.
function reveal(pane, element) {
  if (!element) return;
  const [frame, spot] = [pane, element].map((it) => it.getBoundingClientRect());
  const margin = Math.min(2 * spot.height, frame.height / 4);
  if (spot.top < frame.top + margin || spot.bottom > frame.bottom - margin) pane.scrollBy(0, spot.top - frame.top - frame.height / 3);
}

function pointAtLine(row) {
  const marked = piecesOf(lines[row?.index]?.span);
  only("linked", row ? marked.concat(row) : []);
  only("pointed", []);
  reveal($("#source pre"), marked[0]);
}

// The smallest span round a piece is meant. Its own instructions stand out from those of its parts.
function pointAtSource({ from }) {
  const around = lines.map(({ span }) => span).filter((span) => span && span[0] <= from && from < span[1]);
  const [start, stop] = around.reduce((best, span) => (span[1] - span[0] < best[1] - best[0] ? span : best), around[0]) ?? [];
  const made = rows.filter(({ index }) => lines[index].span?.[0] >= start && lines[index].span[1] <= stop);
  const own = made.filter(({ index }) => lines[index].span[0] === start && lines[index].span[1] === stop);
  only("linked", made.concat(own.length ? piecesOf([start, stop]) : []));
  only("pointed", own);
  reveal($("#listing"), own[0]);
}

function drawCode() {
  const CHUNK = 200;
  const listing = $("#listing");
  const widest = lines.reduce((most, { text, depth, declares }) => (declares ? most : Math.max(most, 2 * depth + text.length)), 12);
  // A short program is shown large. Comments may wrap, so only the lines that made code count towards its width.
  const columnOf = (at) => at - source.lastIndexOf("\n", at - 1);
  const sourceWidth = lines.slice(0, CHUNK).reduce((most, { span }) => Math.max(most, span ? columnOf(span[1]) : 0), 0);
  const zoom = sourceWidth > 45 || widest > 30 ? 0.88 : lines.length <= 20 && sourceWidth <= 34 ? 1.2 : 1;
  $("main").style.cssText = `--zoom: ${zoom}; --source: ${sourceWidth > 45 ? 5 : (source ?? "").length > 24 ? 4 : 3}fr`;
  listing.style.setProperty("--columns", `${widest + 2}ch`);
  listing.append(make("div", "line heading", make("span", "", "Instruction"), make("span", "", "Stack type after")));
  for (let first = 0; first < rows.length; first += CHUNK) {
    const chunk = listing.appendChild(make("div", rows.length > CHUNK ? "chunk" : "", ...rows.slice(first, first + CHUNK)));
    chunk.style.containIntrinsicBlockSize = `auto ${1.5 * chunk.children.length}em`;
  }
  listing.onpointerover = (event) => pointAtLine(event.target.closest(".line:not(.heading)"));
  $("#source").hidden = source === null;
  fill($("#source pre"), pieces);
  $("#source pre").onpointerover = (event) => pointAtSource(event.target);
  // A finger leaves as soon as it is lifted, so its marks stay.
  for (const pane of [listing, $("#source pre")]) pane.onpointerleave = (event) => event.pointerType === "mouse" && pointAtLine(null);

  const tabs = [["Stack code", null], ...data.tabs].map(([title, text]) => {
    const select = () => {
      for (const other of tabs) other.setAttribute("aria-selected", other === tab);
      listing.hidden = text !== null;
      Object.assign($("#other"), { hidden: text === null, textContent: text });
    };
    const tab = Object.assign(make("button", "", title), { role: "tab", onclick: select });
    return tab;
  });
  fill($("#tabs"), tabs);
  tabs[0].click();
}

// Variables are given by their changes, and everything else whole.
function machineAt(wanted) {
  const machine = { store: new Map(), globals: new Map() };
  for (const { store = [], globals = [], ...rest } of frames.slice(0, wanted + 1)) {
    Object.assign(machine, rest);
    for (const [name, value] of store) machine.store.set(name, value);
    for (const [name, value] of globals) machine.globals.set(name, value);
  }
  return machine;
}

function drawStack({ stack, height, floor }, earlier, operands) {
  const slots = stack.map(([value, type], i) => {
    const old = earlier.stack[i + earlier.height - height];
    const slot = cell(value, type, i + earlier.height - height < earlier.stack.length && old?.[0] !== value);
    slot.classList.toggle("operand", i < operands);
    slot.classList.toggle("outer", height - i <= floor);
    return slot;
  });
  fill($("#stack dl"), height > stack.length ? [...slots, make("div", "outer", `and ${height - stack.length} more`)] : slots);
}

let position;

function goTo(wanted) {
  position = within(frames.length - 1, wanted);
  const [now, earlier] = [machineAt(position), machineAt(Math.max(0, position - 1))];
  const [line, row] = [lines[now.line], rows[now.line]];
  only("current", row ? piecesOf(line.span).concat(row) : []);
  only("waiting", now.calls.slice(1).map(([, waiting]) => rows[waiting]));
  reveal($("#listing"), row);
  reveal($("#source pre"), piecesOf(line?.span)[0]);

  $("#instruction").hidden = !line;
  $("#instruction .text").textContent = line?.text;
  fill($("#instruction .effect"), (line?.effect ?? "").split(/(?=→)/).map((side) => make("span", "", side.replace(/ $/, "\u00a0"))));
  drawEnding(position === frames.length - 1 ? end : null);
  drawStack(now, earlier, line?.operands ?? 0);
  for (const id of ["locals", "globals", "store"]) {
    $(`#${id}`).hidden = ![...now[id]].length;
    drawBindings($(`#${id} dl`), [...now[id]], id === "locals" && now.depth !== earlier.depth ? now[id] : earlier[id]);
  }
  $("#variables").hidden = !$("#variables > :not([hidden])");
  $("#calls").hidden = !hasCalls || !now.depth;
  const calls = now.calls.map(([name]) => make("li", "", make("code", "", name)));
  fill($("#calls ol"), now.depth > calls.length ? [...calls, make("li", "", `and ${now.depth - calls.length} more`)] : calls);
  drawControls(position, frames.length - 1, {});
}

const hasCalls = frames.some(({ depth }) => depth > 1);
drawCode();
if (frames.length) {
  listen({ goTo, back: () => goTo(position - 1), forward: () => goTo(position + 1), open: (address) => goTo(Number(address.get("step"))) });
  // A click on an instruction runs to it, or else goes back to when it first ran.
  $("#listing").onclick = (event) => {
    const index = event.target.closest(".visited")?.index;
    const later = frames.findIndex(({ line }, i) => i > position && line === index);
    if (index !== undefined) goTo(later < 0 ? frames.findIndex(({ line }) => line === index) : later);
  };
} else {
  for (const id of ["#controls", "#instruction", "#stack", "#variables", "#calls"]) $(id).hidden = true;
  drawEnding(end);
  const row = rows[clash?.line];
  only("clash", piecesOf(clash?.span).concat(row ?? []));
  row?.after(make("p", "why", clash.message));
  reveal($("#listing"), row);
  reveal($("#source pre"), piecesOf(clash?.span)[0]);
}
