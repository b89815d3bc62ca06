
// A machine: its source, its listing, and a run. `data` has:
//   lines   each {text, depth, type, effect, operands, span}, where `span` is the source that made it
//   frames  the machine before each step and after the last. A frame has only what has changed since the one before
//   tabs    other forms of the code, each [title, text]
//   end     how the run ended, or why there is none; and `clash`, where the types do

const { source, lines, frames, end, clash } = data;

// The source is cut wherever a line or a span starts or ends, so that each is a run of pieces.
const lineEnds = Array.from((source ?? "").matchAll(/\n/g), ({ index }) => index + 1);
const spanEnds = lines.concat(clash ?? []).flatMap(({ span }) => span ?? []);
const cuts = [...new Set([0, source?.length ?? 0].concat(lineEnds, spanEnds))].sort((a, b) => a - b);
const pieces = cuts.slice(1).map((to, i) => Object.assign(make("span", "", source.slice(cuts[i], to)), { from: cuts[i] }));
const piecesOf = (span) => (span ? pieces.slice(cuts.indexOf(span[0]), cuts.indexOf(span[1])) : []);

// A long type breaks between its slots before it breaks inside one, such as `fn([i64, i64] -> [i64])`.
function slotted(text, separator) {
  if (!text.includes("(")) return [text];
  const slots = [];
  for (const word of text.split(" ")) {
    const last = slots.at(-1);
    if (last && (!last.endsWith(separator) || last.split("(").length > last.split(")").length)) slots.push(`${slots.pop()} ${word}`);
    else slots.push(word);
  }
  return slots.flatMap((slot) => [" ", make("span", "slot", slot)]).slice(1);
}

const visited = new Set(frames.map(({ line }) => line));
const rows = lines.map(({ text, depth, type, declares }, index) => {
  const kind = declares ? "declaration" : visited.has(index) ? "visited" : type || clash?.line === index ? "" : "dead";
  const row = make("div", `line ${kind}`, make("code", "text", text), ...(declares ? [] : [make("code", "type", ...slotted(type ?? "", ","))]));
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

const CHUNK = 200;

// Says how many characters each column wants, so that the style can show a small program large.
function measure() {
  const widest = (width, least, most) => Math.min(most, Math.max(least, ...lines.slice(0, CHUNK).map((line) => width(line) || 0)));
  const text = widest(({ text, depth, declares }) => !declares && 2 * depth + text.length, 10, 24) + 2;
  const code = text + widest(({ type }) => type?.length, 16, 32) + 5;
  const state = widest(({ effect }) => effect?.length, 26, 34);
  // A source of a line or two goes across the top.
  const isBrief = (source ?? "").trim().split("\n", 3).length <= 2 && (source ?? "").length <= 160;
  // Comments may wrap, so only the lines that made code count.
  const beside = isBrief ? 0 : widest(({ span }) => span && span[1] - source.lastIndexOf("\n", span[1] - 1), 24, 56);
  const zoom = Math.max(1, Math.min(1.7, 26 / (lines.length + (isBrief ? 5 : 0))));
  $("main").className = isBrief ? "brief" : "";
  $("main").style.cssText = `--source: ${beside}fr; --code: ${code}fr; --state: ${state}fr; --text: ${text}ch;
    --characters: ${beside + code + state}; --zoom: ${zoom}`;
}

// Each line is a block, so that it keeps its indentation when it wraps.
function drawSource() {
  const pane = $("#source pre");
  for (const piece of pieces) {
    if (piece.from === 0 || source[piece.from - 1] === "\n") {
      const indent = source.slice(piece.from, piece.from + 16).search(/[^ ]|$/);
      pane.appendChild(make("div", "")).style.setProperty("--hang", `${indent + 3}ch`);
    }
    pane.lastChild.append(piece);
  }
  $("#source").hidden = source === null;
  pane.onpointerover = (event) => pointAtSource(event.target);
}

function drawCode() {
  const listing = $("#listing");
  listing.append(make("div", "line heading", make("span", "", "Instruction"), make("span", "", "Stack type after")));
  for (let first = 0; first < rows.length; first += CHUNK) {
    const chunk = listing.appendChild(make("div", rows.length > CHUNK ? "chunk" : "", ...rows.slice(first, first + CHUNK)));
    chunk.style.containIntrinsicBlockSize = `auto ${1.5 * chunk.children.length}em`;
  }
  listing.onpointerover = (event) => pointAtLine(event.target.closest(".line:not(.heading)"));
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
  fill($("#instruction .effect"), (line?.effect ?? "").split(/(?=→)/).map((side) => make("span", "", ...slotted(side.replace(/ $/, "\u00a0"), "::"))));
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
measure();
drawSource();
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
