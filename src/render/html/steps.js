
// The page shows one position of one walk. A walk is either a recorded run or a path through the graph, and has:
//   length, steps   how many steps it has, and each of them
//   at(i)           {shown, view, step} at position i, or {shown, view, end} where nothing follows
//   address()       what the page's address must keep to find the walk again

function recordedWalk(index) {
  const { start, steps, end } = data.runs[index];
  const views = [start.view];
  for (const { view } of steps) views.push(view ?? views.at(-1));
  return {
    index,
    length: steps.length,
    steps: steps.map(({ step }) => step),
    at: (i) => ({ shown: steps[i - 1] ?? start, view: views[i], step: steps[i]?.step, end }),
    address: () => (data.runs.length > 1 ? { run: index } : {}),
  };
}

const everyTerm = graph?.nodes ?? (data.runs ?? []).flatMap(({ start, steps }) => [start].concat(steps));
const usesStore = everyTerm.some(({ view }) => view?.store?.length);
const hasChoices = (graph?.edges ?? everyTerm).some(({ step }, i, all) => step?.choice || (graph && all[i].from === all[i - 1]?.from));

// A tall term stands beside its derivation.
const TALL = 8;
const isTall = everyTerm.some(({ breaks }) => breaks?.at(-1)[1].length / 2 >= TALL);
// On a wide screen, a step shrinks by these degrees until all of it can be seen.
const ZOOMS = [1.25, 1.1, 1, 0.92, 0.85, 0.78, 0.72].slice(isTall ? 2 : graph ? 1 : 0);

function fit(draw) {
  const main = $("main");
  main.style.setProperty("--top", `${main.offsetTop}px`);
  for (const zoom of innerWidth < 900 ? [1] : ZOOMS) {
    main.style.setProperty("--zoom", zoom);
    draw();
    if (document.documentElement.scrollHeight <= innerHeight) return;
  }
  // It scrolls anyway, so it may as well be legible.
  main.style.setProperty("--zoom", 1);
  draw();
  if ($("#term").offsetHeight > innerHeight / 2) $("#term mark")?.scrollIntoView({ block: "nearest" });
}

let walk, position;

function show(nextWalk, wanted) {
  [walk, position] = [nextWalk, within(nextWalk.length, wanted)];
  const { shown, view, step, edge, end } = walk.at(position);
  const deeds = hasChoices ? walk.steps.slice(0, position).flatMap(({ deed }) => (deed ? [deed] : [])) : null;
  drawState(view, walk.at(Math.max(0, position - 1)).view, deeds);
  $("#definition").hidden = true;
  $("#derivation").hidden = !step;
  $("#derivation h2").textContent = `Derivation of the next step${step?.choice ? ", which is one of several" : ""}`;
  if (step) drawTree(step.tree, "⟶");
  drawEnding(step ? null : end);
  if (graph) showInGraph(edge);
  fit(() => drawTerm($("#term > code"), shown, (step ?? end).mark));

  drawControls(position, walk.length, walk.address(), graph && step && !walk.length ? "choose a step" : undefined);
  $("#next").disabled = !step;
  outcomes.forEach(({ element, isShown }) => element.setAttribute("aria-pressed", isShown()));
}

function openAddress(address) {
  const run = Number(address.get("run"));
  const path = (address.get("path") ?? "").split(".").map((index) => graph?.edges[index]);
  show(graph ? graphWalk(path) : recordedWalk(data.runs[run] ? run : 0), Number(address.get("step")));
}

function listOutcomes() {
  const outcome = (title, isShown, action) => ({ isShown, element: button([make("code", "", title)], false, action) });
  if (graph) return graph.outcomes.map(({ title, node }) => outcome(title, () => walk.nodes[position] === node, () => jumpTo(node)));
  if (!data.summary) return [];
  return (data.runs ?? []).map((run, i) => outcome(run.start.title, () => walk.index === i, () => show(recordedWalk(i), Infinity)));
}

const outcomes = listOutcomes();
Object.assign($("#summary"), { hidden: !data.summary, textContent: data.summary ?? "" });
$("#outcomes").hidden = !outcomes.length;
fill($("#outcomes .choices"), outcomes.map(({ element }) => element));
if (everyTerm.length) {
  $("main").className = graph ? "graph" : isTall ? "tall" : "";
  if (graph) drawGraph();
  const goTo = (wanted) => show(walk, wanted);
  const forward = () => (walk.at(position).edge ? take(walk.at(position).edge) : goTo(position + 1));
  const other = (key) => {
    const move = graph && edgesFrom(walk.nodes[position])[key - 1];
    return move && (() => take(move));
  };
  listen({ goTo, back: () => goTo(position - 1), forward, open: openAddress, other });
  onresize = () => goTo(position);
} else {
  for (const id of ["#controls", "#now"]) $(id).hidden = true;
  $("#derivation").hidden = !data.derivation?.length;
  $("#derivation h2").textContent = "Big step";
  $(".tree").classList.add("big");
  drawTree(data.derivation ?? [], "⇓");
}
