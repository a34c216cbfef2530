// The state at the chosen point.

const MOST_DRAWN_VARIABLES = 40;
/** Above this, variables that share with none are left out of the graph. */
const MOST_FOR_ALL_DRAWN = 6;

/** Each pair once. @type {(state: State) => number[][]} */
function pairsOf(state) {
  const pairs = (state.sharing ?? []).flatMap((set) => set.flatMap((x, at) => set.slice(at + 1).map((y) => [x, y])));
  return [...new Map(pairs.map((pair) => [pair.join(), pair])).values()];
}

/** The variables that are not ground on a ring, with a line between two that may share.
 * @type {(program: Program, state: State, names: string[]) => Element} */
function sharingGraph(program, state, names) {
  const nonground = names.map((_, x) => x).filter((x) => tone(wordOf(program, state, x)) !== "ground");
  const sharing = new Set(pairsOf(state).flat());
  const open = nonground.filter((x) => nonground.length <= MOST_FOR_ALL_DRAWN || sharing.has(x));
  if (!open.length) return html("p", { class: "empty" }, nonground.length ? "No two variables share." : "Everything is ground.");
  if (open.length > MOST_DRAWN_VARIABLES) return html("p", { class: "empty" }, "Too many variables to draw.");
  const height = open.length < 3 ? 70 : Math.max(160, 40 + 17 * open.length);
  /** @type {(x: number) => number[]} */
  const place = (x) => {
    const angle = 2 * Math.PI * (open.indexOf(x) / open.length) + (open.length === 2 ? -Math.PI / 2 : 0);
    return open.length === 1 ? [0, 0] : [100 * Math.sin(angle), -(height / 2 - 18) * Math.cos(angle)];
  };
  const edges = pairsOf(state).map(([x, y]) => {
    const [[x1, y1], [x2, y2]] = [place(x), place(y)];
    return { ends: [x, y], line: svg("line", { class: "edge", x1, y1, x2, y2 }) };
  });
  /** @type {(x?: number) => void} */
  const single = (x) => edges.forEach(({ ends, line }) => line.classList.toggle("dim", x !== undefined && !ends.includes(x)));
  const nodes = open.map((x) => {
    const [word, text] = [wordOf(program, state, x), shortened(names[x], 11)];
    const width = 18 + 7.3 * text.length;
    return svg(
      "g",
      { class: `node ${tone(word)}`, transform: `translate(${place(x)})`, mouseenter: () => single(x), mouseleave: () => single() },
      svg("title", {}, `${names[x]}: ${word}`),
      svg("rect", { x: -width / 2, y: -11, width, height: 22, rx: 11 }),
      svg("text", { y: 4 }, text),
    );
  });
  const label = `${counted(edges.length, "pair")} may share`;
  const viewBox = `-155 ${-height / 2} 310 ${height}`;
  return html(
    "figure",
    {},
    svg("svg", { class: "sharing", viewBox, role: "img", "aria-label": label }, edges.map(({ line }) => line), nodes),
    html("figcaption", {}, edges.length ? label : "No two variables share"),
  );
}

/** @type {(program: Program, names: string[], before: State | undefined, after: State) => HTMLElement} */
function variableTable(program, names, before, after) {
  const rows = names.map((name, x) => {
    const [old, word] = [wordOf(program, before, x), wordOf(program, after, x)];
    const change = before && old !== word && [html("span", { class: `word ${tone(old)}` }, old), html("span", { class: "faint" }, " → ")];
    return html("tr", {}, html("th", {}, name), html("td", {}, change, html("span", { class: `word ${tone(word)}` }, word)));
  });
  return html("table", { class: "variables" }, rows);
}

/** @type {(scene: Scene) => Child[]} */
function patternMenu({ program, view, choice, choose }) {
  const { count, patterns } = view.predicates[choice.predicate];
  if (count < 2) return [];
  /** @type {(number: number | null) => string} */
  const text = (number) => html("span", {}, signature(program, number, (word) => word)).textContent ?? "";
  const options = patterns.map(({ call, success }, index) =>
    index ? `${index}. ${text(call)} → ${text(success)}` : `All ${count} call patterns, joined`,
  );
  return [
    menu("Call pattern", options, choice.pattern, (pattern) => choose({ pattern })),
    count >= patterns.length && html("p", { class: "faint" }, `The first ${patterns.length - 1} are listed.`),
  ];
}

/** The same point in each column. @type {(scene: Scene) => Child[]} */
function otherColumns({ page, program, choice, choose }) {
  if (page.columns.length < 2) return [];
  const rows = program.views.map((view, column) => {
    if (!view) return null;
    const row = program.rows[view.predicates[choice.predicate].patterns[0].rows[choice.clause]];
    const state = stateOf(program, row.after[choice.point]);
    const tones = state?.words.map((word) => tone(program.words[word])) ?? [];
    const counts = ["ground", "free"].map((wanted) => tones.filter((it) => it === wanted).length);
    const cells = state
      ? [...counts, pairsOf(state).length].map((count) => html("td", {}, String(count)))
      : html("td", { colspan: 3, class: "faint" }, "never reached");
    const attributes = { "aria-current": column === choice.column, click: () => choose({ column }) };
    return html("tr", attributes, html("th", {}, page.columns[column]), cells);
  });
  const heads = ["", "ground", "free", "pairs"].map((text) => html("th", {}, text));
  return [html("h3", {}, "This point, over all calls"), html("table", { class: "columns" }, html("thead", {}, html("tr", {}, heads)), html("tbody", {}, rows))];
}

/** @type {(scene: Scene) => HTMLElement} */
function inspection(scene) {
  const { program, choice } = scene;
  const predicate = program.predicates[choice.predicate];
  const clause = predicate.clauses[choice.clause];
  if (!clause) return html("p", { class: "empty" }, `${predicate.label} has no clauses in the source.`);
  const row = program.rows[chosenPattern(scene, choice.predicate).rows[choice.clause]];
  const [before, state] = [row.before, row.after].map((states) => stateOf(program, states[choice.point]));
  const quoted = pointsOf(clause)[choice.point].text;
  const groups = (state?.groups ? (state.sharing ?? []) : []).map((set) =>
    html("code", {}, `{${set.map((x) => clause.variables[x]).join(", ")}}`),
  );
  return html(
    "div",
    {},
    html("h2", {}, pointName(clause, choice.point)),
    html("p", { class: "faint" }, `${predicate.label}, clause ${choice.clause + 1}, ${clause.file.split(/[\\/]/).at(-1)}`),
    quoted && html("p", { class: "quote" }, quoted),
    scene.view.predicates[choice.predicate].uses.map((line) => html("p", { class: "quote use" }, line)),
    patternMenu(scene),
    state
      ? [sharingGraph(program, state, clause.variables), variableTable(program, clause.variables, before, state)]
      : html("p", { class: "empty" }, "Execution never gets here."),
    groups.length > 0 && [html("h3", {}, "Sharing groups"), html("p", { class: "groups" }, groups)],
    otherColumns(scene),
  );
}
