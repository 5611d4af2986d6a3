// Unfolds the table of parties: party, then charge, then line. Rows are made only when first opened.
//
// Each line's row fires a bubbling "statementline" event once it is in the table. Its detail is
// {charge, period, keys, cents}, where keys maps each dimension of the statement to its member.
(() => {
  const table = document.getElementById("by-party");
  if (!table) return;
  const { element, money } = Tariff;
  const statement = Tariff.data("statement");
  const bodies = [...table.tBodies];

  const total = (lines) => lines.reduce((sum, line) => sum + line.cents, 0);
  const figure = (text) => element("td", { class: "num" }, text);
  const isOpen = (button) => button.getAttribute("aria-expanded") === "true";

  /** Have a button show and hide what it holds, calling fill the first time. */
  function disclose(button, body, fill) {
    button.addEventListener("click", fill, { once: true });
    button.addEventListener("click", () => {
      button.setAttribute("aria-expanded", !isOpen(button));
      const [head, ...rows] = body.rows;
      const partyOpen = isOpen(head.querySelector("button"));
      let chargeOpen = false;
      for (const row of rows) {
        const isCharge = row.classList.contains("charge");
        if (isCharge) chargeOpen = isOpen(row.querySelector("button"));
        const folded = row.classList.contains("derived") && !isOpen(row.previousSibling.querySelector("button"));
        row.hidden = folded || !(partyOpen && (isCharge || chargeOpen));
      }
    });
  }

  function linesOf(party, charge) {
    const lines = statement.series[party]
      .filter((series) => series[0] === charge)
      .flatMap(([, details, periods, cents]) => periods.map((at, n) => ({ at, details, cents: cents[n] })));
    return lines.sort((a, b) => a.at - b.at);
  }

  function lineRow({ at, details, cents }) {
    const label = [statement.periods[at], ...details.filter(Boolean)].join(" · ");
    const amount = money(cents, statement.symbol);
    const cells = [cents > 0 ? amount : "", cents < 0 ? amount : "", amount].map(figure);
    return element("tr", { class: "line" }, element("th", { scope: "row" }, label), ...cells);
  }

  function announce(row, party, charge, { at, details, cents }) {
    const members = [statement.parties[party], ...details];
    const keys = Object.fromEntries(statement.dims.map((name, n) => [name, members[n]]));
    const detail = { charge: charge.name, period: statement.periods[at], keys, cents };
    row.dispatchEvent(new CustomEvent("statementline", { bubbles: true, detail }));
  }

  function chargeRow(party, charge, lines) {
    const button = element("button", { class: "disclose", "aria-expanded": false }, charge.title);
    const rule = element("a", { href: `#${charge.anchor}`, "aria-label": `Rule for ${charge.title}` }, "rule");
    const clause = element("a", { href: `#${charge.clauseAnchor}`, class: "cite" }, charge.clause);
    const sums = [lines.filter((line) => line.cents > 0), lines.filter((line) => line.cents < 0), lines];
    const cells = sums.map((some) => figure(money(total(some), statement.symbol)));
    const row = element("tr", { class: "charge" }, element("th", { scope: "row" }, button, rule, clause), ...cells);
    disclose(button, bodies[party], () => {
      const rows = lines.map(lineRow);
      row.after(...rows);
      rows.forEach((each, n) => announce(each, party, charge, lines[n]));
    });
    return row;
  }

  bodies.forEach((body, party) => {
    const button = body.querySelector("button");
    disclose(button, body, () =>
      statement.charges.forEach((charge, at) => {
        const lines = linesOf(party, at);
        if (lines.length) body.append(chargeRow(party, charge, lines));
      }),
    );
    body.addEventListener("reveal", () => {
      body.hidden = false;
      if (!isOpen(button)) button.click();
    });
  });

  document.getElementById("find-party").addEventListener("input", ({ target }) => {
    const wanted = target.value.trim().toLowerCase();
    bodies.forEach((body, party) => (body.hidden = !statement.parties[party].toLowerCase().includes(wanted)));
    const shown = bodies.filter((body) => !body.hidden).length;
    document.getElementById("find-status").textContent = wanted ? `${shown} of ${bodies.length}` : "";
  });
})();
