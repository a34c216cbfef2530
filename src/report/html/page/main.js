// The frame of the page, and what the reader has chosen.

/** @type {[string, (scene: Scene) => Panel][]} */
const TABS = [
  ["Source", sourcePanel],
  ["Call graph", callsPanel],
  ["Charts", chartsPanel],
  ["Warnings", warningsPanel],
];

/** Puts each number in its range, since the address may hold anything. @type {(page: Page, wanted: Partial<Choice>) => Choice} */
function settled(page, wanted) {
  /** @type {(value: number | undefined, list: unknown[], otherwise?: number) => number} */
  const within = (value, list, otherwise = 0) => (value !== undefined && list[value] ? value : otherwise);
  const program = within(wanted.program, page.programs);
  const { views, predicates } = page.programs[program];
  const column = within(wanted.column, views, views.findIndex(Boolean));
  const predicate = within(wanted.predicate, predicates, views[column]?.entries.callees[0]);
  const clauses = predicates[predicate]?.clauses ?? [];
  const clause = within(wanted.clause, clauses);
  return {
    tab: within(wanted.tab, TABS, page.programs.length > 1 ? 2 : 0),
    program,
    column,
    predicate,
    pattern: within(wanted.pattern, views[column]?.predicates[predicate]?.patterns ?? []),
    clause,
    point: within(wanted.point, clauses[clause] ? pointsOf(clauses[clause]) : []),
  };
}

/** A change forgets the choices that depend on it. @type {(old: Choice, change: Partial<Choice>) => Partial<Choice>} */
function changed(old, change) {
  const { program, column, predicate } = { ...old, ...change };
  if (program !== old.program) return { tab: old.tab, column, ...change };
  if (predicate !== old.predicate) return { ...old, pattern: 0, clause: 0, point: 0, ...change };
  return { ...old, pattern: column === old.column ? old.pattern : 0, ...change };
}

/** @type {(scene: Scene) => HTMLElement} */
function topBar({ page, program, view, choice, choose }) {
  const warnings = view.warnings.length + page.failures.length;
  const tabs = TABS.map(([name], tab) =>
    html(
      "button",
      { "data-key": name, "aria-pressed": tab === choice.tab, click: () => choose({ tab }) },
      name,
      tab === 3 && warnings > 0 && html("small", {}, String(warnings)),
    ),
  );
  const columns = page.columns.map((name, column) => {
    const disabled = program.views[column] ? undefined : "";
    return html("button", { "data-key": name, "aria-pressed": column === choice.column, disabled, click: () => choose({ column }) }, name);
  });
  const names = page.programs.map(({ name }) => name);
  const entries = program.entries.join(", ");
  return html(
    "header",
    { class: "top" },
    names.length > 1
      ? menu("Program", names, choice.program, (index) => choose({ program: index }))
      : html("h1", { title: program.name }, program.name.split(/[\\/]/).at(-1)),
    html("span", { class: "entries faint", title: entries }, entries ? `from ${entries}` : "no entries"),
    html("nav", { class: "tabs", "aria-label": "Views" }, tabs),
    html("div", { class: "switch", role: "group", "aria-label": page.axis }, columns),
  );
}

/** @type {(page: Page) => void} */
function showReport(page) {
  const read = () => Object.fromEntries([...new URLSearchParams(location.hash.slice(1))].map(([key, value]) => [key, Number(value)]));
  let choice = settled(page, read());
  /** @type {Panel | undefined} */
  let panel;
  const root = document.body.appendChild(html("div", { class: "page" }));

  /** @type {(next: Choice) => void} */
  const show = (next) => {
    const isSamePanel = next.tab === choice.tab && next.program === choice.program && next.column === choice.column;
    const focused = document.activeElement?.getAttribute("data-key");
    choice = next;
    const program = page.programs[choice.program];
    const view = program.views[choice.column];
    if (!view) return;
    const scene = { page, program, view, choice, choose };
    if (!panel || !isSamePanel) {
      const isEmpty = choice.tab < 2 && !program.predicates.length;
      panel = isEmpty ? { element: html("p", { class: "empty" }, "The program has no predicates.") } : TABS[choice.tab][1](scene);
      root.replaceChildren(topBar(scene), panel.element);
      document.title = `${program.name} · ground-share`;
    }
    panel.update?.(scene);
    // A control that was drawn anew keeps the focus.
    const control = [...root.querySelectorAll("[data-key]")].find((it) => it.getAttribute("data-key") === focused);
    if (control instanceof HTMLElement || control instanceof SVGElement) control.focus({ preventScroll: true });
  };

  /** @type {(change: Partial<Choice>) => void} */
  const choose = (change) => {
    const old = choice;
    show(settled(page, changed(old, change)));
    const fragment = `#${Object.entries(choice).map((entry) => entry.join("=")).join("&")}`;
    const isJump = choice.tab !== old.tab || choice.predicate !== old.predicate;
    history[isJump ? "pushState" : "replaceState"](null, "", fragment);
  };

  addEventListener("popstate", () => show(settled(page, read())));
  show(choice);
}

showReport(JSON.parse(document.getElementById("data")?.textContent ?? ""));
