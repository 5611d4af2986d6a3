// Makes each statement line open to its derivation, or else to the command that gives it.
(() => {
  const table = document.getElementById("by-party");
  if (!table) return;
  const { element } = Tariff;
  const packed = Tariff.data("derivations");
  const roots = new Map(packed.lines.map(([key, root]) => [JSON.stringify(key), root]));
  const quoted = (word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'"'"'`)}'`);

  function contents({ charge, period, keys }) {
    const root = roots.get(JSON.stringify([charge, period, ...Object.values(keys)]));
    if (root !== undefined) return [Tariff.derivation(packed, root), element("p", { class: "muted" }, packed.note)];
    if (!packed.command) return [element("p", {}, "To derive this line, pass the run’s frames to tariff.explain.")];
    const pairs = Object.entries({ period, ...keys }).filter(([, member]) => member);
    const command = [packed.command, charge, ...pairs.map((pair) => quoted(pair.join("=")))].join(" ");
    return [element("p", { class: "muted" }, packed.prompt), element("code", { class: "command" }, command)];
  }

  table.addEventListener("statementline", ({ target: row, detail }) => {
    const head = row.cells[0];
    const button = element("button", { class: "disclose", "aria-expanded": false }, head.textContent);
    const below = element("tr", { class: "derived", hidden: "" });
    const fill = () => {
      below.append(element("td", { colspan: 4 }, ...contents(detail)));
      row.after(below);
    };
    head.replaceChildren(button);
    button.addEventListener("click", fill, { once: true });
    button.addEventListener("click", () => {
      below.hidden = !below.hidden;
      button.setAttribute("aria-expanded", !below.hidden);
    });
  });
})();
