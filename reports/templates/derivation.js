// Draws the steps that reporting/derivations.py packs, each as a part that opens and closes.
Tariff.derivation = (packed, root) => {
  const { element } = Tariff;
  const FIELDS = "kind name cell text clause description formula working notes place others rest".split(" ");
  const span = (kind, text) => (text ? [element("span", { class: kind }, text), " "] : []);
  const paragraph = (...parts) => element("p", { class: "muted" }, ...parts);

  const identity = (number) => packed.steps[number][0].slice(0, 3).join();
  const opened = new Map(packed.steps.flatMap((step, n) => (step[4] ? [] : [[identity(n), n]])));

  function read(number) {
    const [texts, inputs, grounds, dominant, closed] = packed.steps[number];
    const named = FIELDS.map((field, n) => [field, packed.texts[texts[n]]]);
    return { ...Object.fromEntries(named), inputs, grounds, dominant, closed };
  }

  /** A link, if the page has that place. */
  function link(text, id) {
    return id && document.getElementById(id) ? element("a", { href: `#${id}` }, text) : text;
  }

  function heading(step) {
    const what = step.name || step.description;
    return [
      ...span("amount", step.text),
      ...span("what", what),
      ...(step.cell ? [element("code", {}, step.cell), " "] : []),
      ...span("badge warn", step.kind === "supplied" ? "supplied" : ""),
      ...span("place", step.place),
    ];
  }

  function inside(step, open) {
    const parts = [];
    const clause = step.clause ? ["Clause ", link(step.clause, packed.anchors[step.clause]), ". "] : [];
    if (step.name && (step.clause || step.description)) parts.push(paragraph(...clause, step.description));
    if (step.formula || step.working) {
      const working = step.working ? [element("div", { class: "working" }, `= ${step.working}`)] : [];
      parts.push(element("div", { class: "formula" }, step.formula, ...working));
    }
    for (const note of step.notes.split("\n").filter(Boolean)) parts.push(paragraph(note));
    if (step.closed && packed.command) {
      const command = [packed.command, step.name, step.cell].filter(Boolean).join(" ");
      parts.push(paragraph(packed.prompt, element("code", { class: "command" }, command)));
    }
    parts.push(...step.inputs.map((number) => draw(number, open)));
    if (step.others) parts.push(element("div", { class: "step" }, ...span("amount", step.rest), step.others));
    if (step.grounds.length) {
      const grounds = element("div", { class: "inside" }, ...step.grounds.map((number) => draw(number, false)));
      const why = element("summary", { class: "muted" }, "Why it counts in the sum");
      parts.push(element("details", { class: "step" }, why, grounds));
    }
    return parts;
  }

  /** A step that is packed in full somewhere else. It may lead back to itself, so it is drawn on demand. */
  function borrowed(step, full) {
    const made = element("details", { class: "step" }, element("summary", {}, ...heading(step)));
    const parts = () => inside({ ...full, grounds: step.grounds }, true);
    made.addEventListener("toggle", () => made.append(element("div", { class: "inside" }, ...parts())), { once: true });
    return made;
  }

  /** The dominant path starts open. */
  function draw(number, onPath) {
    const step = read(number);
    const elsewhere = step.closed ? opened.get(identity(number)) : undefined;
    if (elsewhere !== undefined) return borrowed(step, read(elsewhere));
    const open = onPath && !step.closed && (number === root || (step.dominant && !step.place));
    const parts = inside(step, open);
    const kind = step.closed ? "step closed" : "step";
    if (!parts.length) return element("div", { class: kind }, ...heading(step));
    const body = element("div", { class: "inside" }, ...parts);
    const made = element("details", { class: kind }, element("summary", {}, ...heading(step)), body);
    made.open = Boolean(open);
    return made;
  }

  return element("div", { class: "derivation" }, draw(root, true));
};
