// The source, a card for each predicate. A card is filled when it comes near the window, so big programs open quickly.

const EAGER_LINES = 300;

/** @type {(clause: Clause) => Point[]} */
const pointsOf = (clause) => clause.pieces.filter((piece) => typeof piece === "object" && "point" in piece);

/** @type {(clause: Clause) => number} */
const lineCount = (clause) =>
  clause.pieces
    .map((piece) => (typeof piece === "string" ? piece : "comment" in piece ? piece.comment : ""))
    .join("")
    .split("\n").length;

/** @type {(clause: Clause, point: number) => string} */
const pointName = (clause, point) =>
  point === 0 ? "After the head" : point > clause.goals ? "At the exit" : `After goal ${point}`;

/** @type {(scene: Scene, predicate: number) => Pattern} */
const chosenPattern = ({ view, choice }, predicate) =>
  view.predicates[predicate].patterns[predicate === choice.predicate ? choice.pattern : 0];

/** @type {(scene: Scene, predicate: number, index: number) => HTMLElement} */
function clauseElement(scene, predicate, index) {
  const { program, choice, choose } = scene;
  const clause = program.predicates[predicate].clauses[index];
  const row = program.rows[chosenPattern(scene, predicate).rows[index]];
  const isChosen = choice.predicate === predicate && choice.clause === index;
  /** @type {(piece: Piece) => Child} */
  const draw = (piece) => {
    if (typeof piece === "string") return piece;
    if ("comment" in piece) return html("span", { class: "comment" }, piece.comment);
    if ("callee" in piece) {
      return html("span", { class: "call", click: () => choose({ predicate: piece.callee }) }, piece.text);
    }
    if ("variable" in piece) {
      const word = wordOf(program, stateOf(program, piece.goal ? row.before[piece.goal] : row.after[0]), piece.variable);
      const click = () => choose({ predicate, clause: index, point: piece.goal });
      return html("span", { class: `variable ${tone(word)}`, title: word, click }, clause.variables[piece.variable]);
    }
    const isCurrent = isChosen && choice.point === piece.point;
    return html("button", {
      class: stateOf(program, row.after[piece.point]) ? "point" : "point unreached",
      "data-label": piece.point > clause.goals ? "exit" : piece.point,
      "aria-label": `${pointName(clause, piece.point)}, line ${clause.line}`,
      "aria-current": isCurrent,
      tabindex: isCurrent ? 0 : -1,
      click: () => choose({ predicate, clause: index, point: piece.point }),
    });
  };
  const numbers = Array.from({ length: lineCount(clause) }, (_, offset) => clause.line + offset);
  return html(
    "div",
    { class: `clause${isChosen ? " chosen" : ""}${stateOf(program, row.after[0]) ? "" : " dead"}` },
    html("pre", { class: "lines", "aria-hidden": true }, numbers.join("\n")),
    html("pre", { class: "code" }, clause.pieces.map(draw)),
  );
}

/** @type {(scene: Scene, index: number) => Node[]} */
function cardContents(scene, index) {
  const { program, view } = scene;
  const predicate = program.predicates[index];
  const { count } = view.predicates[index];
  const { call, success } = chosenPattern(scene, index);
  const summary = count
    ? [...signature(program, call), html("span", { class: "faint" }, " → "), ...signature(program, success)]
    : [html("span", { class: "faint" }, "never called")];
  const ends = html("span", { class: "signature" }, summary);
  ends.title = ends.textContent ?? "";
  return [
    html("header", {}, html("h2", {}, predicate.label), ends),
    html("div", { class: "clauses" }, predicate.clauses.map((_, clause) => clauseElement(scene, index, clause))),
  ];
}

/** Where an arrow key leads. @type {(scene: Scene, key: string) => Partial<Choice> | undefined} */
function stepFrom({ program, choice }, key) {
  const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[key];
  if (!step) return undefined;
  const isSideways = key === "ArrowRight" || key === "ArrowLeft";
  let { predicate, clause } = choice;
  const current = program.predicates[predicate].clauses[clause];
  if (isSideways && current && pointsOf(current)[choice.point + step]) return { point: choice.point + step };
  clause += step;
  while (!program.predicates[predicate].clauses[clause]) {
    predicate += step;
    if (!program.predicates[predicate]) return undefined;
    clause = step > 0 ? 0 : program.predicates[predicate].clauses.length - 1;
  }
  const last = pointsOf(program.predicates[predicate].clauses[clause]).length - 1;
  return { predicate, clause, point: isSideways && step < 0 ? last : 0 };
}

/** The predicates, with a filter. @type {(scene: Scene) => Required<Panel>} */
function predicateList({ program, view, choose }) {
  const items = program.predicates.map(({ label }, predicate) => {
    const { count } = view.predicates[predicate];
    return html(
      "button",
      { class: count ? "" : "faint", title: label, tabindex: -1, click: () => choose({ predicate }) },
      html("span", {}, label),
      count > 1 && html("small", { title: counted(count, "call pattern") }, String(count)),
    );
  });
  const filter = html("input", { type: "search", placeholder: "Find a predicate", "aria-label": "Find a predicate" });
  filter.addEventListener("input", () => {
    items.forEach((item) => (item.hidden = !item.title.toLowerCase().includes(filter.value.toLowerCase())));
  });
  filter.addEventListener("keydown", ({ key }) => {
    const shown = items.filter((item) => !item.hidden);
    const current = shown.findIndex((item) => item.ariaCurrent === "true");
    if (key === "Enter" || key === "ArrowDown") shown[(current + 1) % shown.length]?.click();
    if (key === "ArrowUp") shown.at(Math.max(current, 0) - 1)?.click();
  });
  return {
    element: html("nav", { class: "predicates", "aria-label": "Predicates" }, filter, html("div", {}, items)),
    update({ choice }) {
      items.forEach((item, index) => (item.ariaCurrent = index === choice.predicate ? "true" : null));
      items[choice.predicate].scrollIntoView({ block: "nearest" });
    },
  };
}

/** @type {(scene: Scene) => Panel} */
function sourcePanel(scene) {
  /** @type {(index: number) => void} */
  const fill = (index) => {
    cards[index].replaceChildren(...cardContents(scene, index));
    cards[index].style.height = "";
  };
  const pane = html("div", { class: "source" });
  const observer = new IntersectionObserver(
    (entries) => {
      for (const { target, isIntersecting } of entries) {
        if (isIntersecting && !target.firstChild) fill(Number(target.getAttribute("data-index")));
      }
    },
    { root: pane, rootMargin: "1200px" },
  );
  const lines = scene.program.predicates.map(({ clauses }) => clauses.reduce((sum, it) => sum + lineCount(it), 0));
  const cards = scene.program.predicates.map(({ clauses }, index) =>
    html("section", { class: "card", "data-index": index, style: `height: ${51 + 22 * lines[index] + 4 * clauses.length}px` }),
  );
  let total = 0;
  cards.forEach((card, index) => ((total += lines[index]) < EAGER_LINES ? fill(index) : observer.observe(card)));
  const legend = ["ground", "free", "linear", "any"].map((word) => html("span", { class: `variable ${word}` }, word));
  filled(pane, {}, [html("p", { class: "legend" }, "Variables as their goal finds them:", legend), cards]);
  pane.addEventListener("keydown", (event) => {
    const change = event.altKey ? undefined : stepFrom(scene, event.key);
    if (!change) return;
    event.preventDefault();
    scene.choose(change);
  });
  const list = predicateList(scene);
  const inspector = html("aside", { class: "inspector", "aria-live": "polite" });
  return {
    element: html("main", { class: "three" }, list.element, pane, inspector),
    update(next) {
      const [previous, hadFocus] = [scene.choice.predicate, pane.contains(document.activeElement)];
      scene = next;
      new Set([previous, scene.choice.predicate]).forEach(fill);
      list.update(scene);
      inspector.replaceChildren(inspection(scene));
      const card = cards[scene.choice.predicate];
      const point = card.querySelector(".point[aria-current=true]");
      const { top, bottom } = (point ?? card).getBoundingClientRect();
      const frame = pane.getBoundingClientRect();
      const isFar = bottom < frame.top - 60 || top > frame.bottom + 60;
      (point ?? card).scrollIntoView({ block: isFar ? "center" : "nearest", inline: "nearest" });
      if (point instanceof HTMLElement && (hadFocus || document.activeElement === document.body)) {
        point.focus({ preventScroll: true });
      }
    },
  };
}
