// The call graph: all of a small one, and the surroundings of one predicate in a big one.

const MOST_FOR_WHOLE_GRAPH = 30;
const MOST_IN_OUTER_COLUMN = 18;
const BOX = { gap: 52, height: 28, margin: 24, longest: 26 };

/** Each predicate to the right of its callers, except around a recursion. @type {(view: View, called: number[]) => number[][]} */
function layers(view, called) {
  /** @type {number[]} */
  const order = [];
  const seen = new Set();
  /** @type {(x: number) => void} */
  const visit = (x) => {
    if (seen.has(x)) return;
    seen.add(x);
    view.predicates[x].callees.forEach(visit);
    order.unshift(x);
  };
  [...view.entries.callees, ...called].forEach(visit);
  /** @type {number[][]} */
  const columns = [];
  const depths = new Map(order.map((x) => [x, 0]));
  order.forEach((x, at) => {
    const depth = depths.get(x) ?? 0;
    (columns[depth] ??= []).push(x);
    for (const y of view.predicates[x].callees) {
      if (order.indexOf(y) > at) depths.set(y, Math.max(depths.get(y) ?? 0, depth + 1));
    }
  });
  return columns;
}

/** Callers, the predicate, callees, and theirs if they are few. @type {(view: View, focus: number) => number[][]} */
function surroundings(view, focus) {
  const callers = view.predicates.flatMap(({ callees }, x) => (x !== focus && callees.includes(focus) ? [x] : []));
  const callees = view.predicates[focus].callees.filter((x) => x !== focus);
  const outer = [...new Set(callees.flatMap((x) => view.predicates[x].callees))].filter((x) => x !== focus && !callees.includes(x));
  return [callers, [focus], callees, Math.max(callees.length, outer.length) > MOST_IN_OUTER_COLUMN ? [] : outer].filter((column) => column.length);
}

/** @type {(scene: Scene, columns: number[][], isWhole: boolean) => SVGElement} */
function callGraph({ program, view, choice, choose }, columns, isWhole) {
  // The whole graph has long edges, which need room between the boxes.
  const pitch = isWhole ? 62 : 38;
  const tallest = Math.max(...columns.map((column) => column.length));
  /** @type {(x: number) => string} */
  const label = (x) => {
    const { callees, unknown } = view.predicates[x];
    return shortened(program.predicates[x].label, BOX.longest) + (callees.includes(x) ? " ↻" : "") + (unknown ? " ?" : "");
  };
  let right = BOX.margin - BOX.gap;
  const boxes = columns.flatMap((members, column) => {
    const [left, width] = [right + BOX.gap, 24 + 7.4 * Math.max(...members.map((x) => label(x).length))];
    // A short column stays in the first screen, however long its neighbour is.
    const top = BOX.margin + (Math.max(0, Math.min(tallest, 570 / pitch) - members.length) * pitch) / 2;
    right = left + width;
    return members.map((x, row) => ({ x, column, left, width, middle: top + (row + 0.5) * pitch }));
  });
  const edges = boxes.flatMap((from) =>
    boxes
      .filter((to) => (isWhole ? to !== from : to.column === from.column + 1))
      .filter((to) => view.predicates[from.x].callees.includes(to.x))
      .map((to) => {
        const isBack = to.column <= from.column;
        const [start, end] = isBack ? [from.left, to.left + to.width + 2] : [from.left + from.width, to.left - 2];
        const [half, shift] = [(start + end) / 2, isBack ? 7 : 0];
        const [y1, y2] = [from.middle + shift, to.middle + shift];
        const isNear = from.x === choice.predicate || to.x === choice.predicate;
        const d = `M${start},${y1} C${half},${y1} ${half},${y2} ${end},${y2}`;
        return svg("path", { class: `edge${isBack ? " back" : ""}${isNear ? " near" : ""}`, d, "marker-end": "url(#arrow)" });
      }),
  );
  const nodes = boxes.map(({ x, left, width, middle }) => {
    const click = () => choose(x === choice.predicate ? { tab: 0 } : { predicate: x });
    /** @type {(event: Event) => void} */
    const keydown = (event) => {
      if (event instanceof KeyboardEvent && ["Enter", " "].includes(event.key)) click();
    };
    const attributes = { role: "button", tabindex: 0, "data-key": `node ${x}`, "aria-current": x === choice.predicate, click, keydown };
    return svg(
      "g",
      { class: view.entries.callees.includes(x) ? "box entry" : "box", ...attributes },
      svg("title", {}, `${program.predicates[x].label}: ${counted(view.predicates[x].count, "call pattern")}`),
      svg("rect", { x: left, y: middle - BOX.height / 2, width, height: BOX.height, rx: 7 }),
      svg("text", { x: left + 12, y: middle + 4 }, label(x)),
    );
  });
  const head = { id: "arrow", viewBox: "0 0 8 8", refX: 7, refY: 4, markerWidth: 7, markerHeight: 7, markerUnits: "userSpaceOnUse", orient: "auto" };
  const [width, height] = [right + BOX.margin, tallest * pitch + 2 * BOX.margin];
  const size = { viewBox: `0 0 ${width} ${height}`, style: `max-width: ${width}px; min-width: ${0.8 * width}px` };
  return svg("svg", { class: "calls", ...size }, svg("marker", head, svg("path", { d: "M0,0 L8,4 L0,8 z" })), edges, nodes);
}

/** @type {(scene: Scene) => Panel} */
function callsPanel(first) {
  const list = predicateList(first);
  const pane = html("div", { class: "graph" });
  const called = first.view.predicates.flatMap(({ count }, x) => (count ? [x] : []));
  return {
    element: html("main", { class: "two" }, list.element, pane),
    update(scene) {
      const { program, view, choice } = scene;
      const isWhole = called.length <= MOST_FOR_WHOLE_GRAPH && called.includes(choice.predicate);
      const predicate = program.predicates[choice.predicate];
      const scope = isWhole ? "All that the entries call." : "Its callers and callees.";
      const { count, patterns } = view.predicates[choice.predicate];
      const header = html(
        "header",
        {},
        html("h2", {}, predicate.label),
        html("span", { class: "signature" }, count ? signature(program, patterns[0].call) : "never called"),
        html("button", { class: "link", click: () => scene.choose({ tab: 0 }) }, "Show source"),
      );
      const graph = callGraph(scene, isWhole ? layers(view, called) : surroundings(view, choice.predicate), isWhole);
      list.update(scene);
      pane.replaceChildren(
        html("p", { class: "legend" }, `${scope} Entries are bold; ↻ calls itself; ? runs a goal that is not known.`),
        html("section", { class: "card" }, header, html("div", { class: "canvas" }, graph)),
      );
    },
  };
}
