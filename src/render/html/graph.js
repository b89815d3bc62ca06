
// The reduction graph, and walks through it.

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
  const ending = ({ stuck, open, label, mark }) => ({
    mark,
    status: stuck || (open && !label) ? "stuck" : "done",
    text: stuck ?? (open && !label ? "The graph stops here, and the run goes on." : "This is an outcome."),
  });
  return {
    edges,
    nodes,
    length: edges.length,
    steps: edges.map((edge) => edge.step),
    at(i) {
      const [node, edge] = [graph.nodes[nodes[i]], edges[i] ?? edgesFrom(nodes[i])[0]];
      return { shown: node, view: node.view, edge, step: edge?.step, end: ending(node) };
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
    const kind = node.stuck ? "stuck" : node.label ? "done" : node.open ? "open" : edgesFrom(index).length ? "" : "done";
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
  svg.style.width = `clamp(${(width + 40) / 26}rem, 100%, ${(width + 40) / 17}rem)`;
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

  const name = ({ who, what, step, length }, i) => {
    const more = [step.deed?.[1], length > 1 && `and ${length - 1} more`].filter(Boolean).join(", ");
    return [make("b", "", `${i + 1}. ${who}`), " ", make("code", "", what), " ", make("small", "", more)];
  };
  $("#moves").hidden = !moves.length;
  fill($("#moves .choices"), moves.map((edge, i) => button(name(edge, i), edge === next, () => take(edge))));
}
