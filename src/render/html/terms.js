
// Terms, derivations and states.

function columnsOf(element) {
  const probe = element.appendChild(make("span", "", "0".repeat(10)));
  const columns = (10 * element.clientWidth) / probe.getBoundingClientRect().width;
  probe.remove();
  return columns;
}

// A term is one line of text. Its `breaks` say, for each of a few widths, which spaces become line breaks.
function drawTerm(element, { term, breaks = [], names = [] }, [start, end] = [0, 0]) {
  element.replaceChildren();
  const columns = columnsOf(element);
  const chosen = (breaks.findLast(([width]) => width <= columns) ?? breaks[0])?.[1] ?? [];
  const spans = names.map(([[from, to], index]) => [from, to, (name) => nameOf(name, index)]);
  for (let [i, at] = [0, 0]; i < chosen.length; i += 2) {
    at += chosen[i];
    spans.push([at, ++at, () => make("span", "indent", "\n" + " ".repeat(chosen[i + 1]))]);
  }
  spans.sort(([a], [b]) => a - b);
  const piece = (from, to) => {
    const inside = spans.filter(([a, b]) => from <= a && b <= to);
    return spanned(term.slice(from, to), inside.map(([a, b, wrap]) => [a - from, b - from, wrap]));
  };
  const mark = make("mark", "");
  fill(mark, piece(start, end));
  fill(element, piece(0, start).concat(start < end ? [mark] : [], piece(end, term.length)));
}

function nameOf(name, index) {
  const open = () => {
    $("#definition").hidden = false;
    $("#definition h2").textContent = `${name} stands for`;
    drawTerm($("#definition > code"), data.definitions[index] ?? { term: "…" });
  };
  const onkeydown = (event) => event.key === "Enter" && open();
  return Object.assign(make("span", "name", name), { role: "button", tabIndex: 0, title: "Show the definition", onclick: open, onkeydown });
}

// A browser can nest elements only so deep, so a taller tree is drawn in named pieces.
const TALLEST_PIECE = 40;

// A tree is a list of [rule, left, mark, right, premises], each before its premises. A side condition has no rule.
function drawTree(tree, arrow) {
  const [pile, pieces] = [[], []];
  for (const [rule, left, [start, end], right, premises] of [...tree].reverse()) {
    const above = pile.splice(pile.length - premises).reverse();
    const judgement = make("code", "", make("span", "side", ...spanned(left, start < end ? [[start, end, (text) => make("mark", "", text)]] : [])));
    if (right !== null) judgement.append(" ", make("span", "side", make("span", "arrow", arrow), right));
    const line = [make("div", "premises", ...above.map((it) => it.element)), make("div", "bar", make("span", "", rule))];
    const element = rule === null ? make("div", "level", judgement) : make("div", "level ruled", ...line, judgement);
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
  const longest = [...document.querySelectorAll(".bar span")].reduce((most, name) => Math.max(most, name.offsetWidth), 0);
  $(".tree").style.setProperty("--longest-rule", `${(longest + 3) / parseFloat(getComputedStyle($(".tree")).fontSize)}em`);
}

const LATEST_DEEDS = 6;

// `deeds` is who did what to the store so far, or null if there are no threads.
function drawState(view, earlier, deeds) {
  const [stack, store, oldStack] = [view.stack ?? [], view.store ?? [], earlier.stack ?? []];
  $("#stack").hidden = !view.stack;
  $("#store").hidden = !view.store || (!store.length && (!!view.stack || !usesStore));
  $("#schedule").hidden = !deeds?.length;
  $("#state").hidden = $("#stack").hidden && $("#store").hidden;
  fill($("#stack dl"), stack.map((value, i) => cell(value, view.types?.[i] ?? "", oldStack[i + oldStack.length - stack.length] !== value)));
  drawBindings($("#store dl"), store, earlier.store);
  const latest = (deeds ?? []).slice(-LATEST_DEEDS);
  $("#schedule ol").start = 1 + (deeds?.length ?? 0) - latest.length;
  fill($("#schedule ol"), latest.map(([who, what]) => make("li", "", make("b", "", who), " ", what)));
}
