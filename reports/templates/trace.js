(() => {
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];
  const byId = (id) => document.getElementById(id);
  const { element } = Tariff;
  const form = byId("filters");
  const clauses = all(".clause"), scenarios = all(".scenario");
  const terms = all("#glossary .term, #glossary .declaration");
  const outline = new Map(all("#outline a").map((link) => [link.hash.slice(1), link]));
  const pairs = (list) => list.dataset.all.trim().split(" ").map((pair) => pair.split(":").map(Number));

  // Search and filters.

  const folded = (text) => text.toLowerCase().replace(/[\u2018\u2019]/g, "'").replace(/[_\s]+/g, " ");
  const searched = new Map();

  /** Its own words, and not those of the things that it only points to. */
  function wordsOf(item) {
    if (!searched.has(item)) {
      const pointers = ".evidence, .dependencies, .tested, .own, .print-only, .label, .history summary, .shared";
      const walker = document.createTreeWalker(item, NodeFilter.SHOW_ELEMENT | NodeFilter.SHOW_TEXT, (node) =>
        node.matches?.(pointers) ? NodeFilter.FILTER_REJECT : NodeFilter.FILTER_ACCEPT);
      let text = "";
      while (walker.nextNode()) {
        const node = walker.currentNode;
        text += node.data ?? (node.matches("td, th, p, div") ? " " : "");
      }
      searched.set(item, folded(text));
    }
    return searched.get(item);
  }

  function filter() {
    const { search, ...chosen } = Object.fromEntries(new FormData(form));
    const facets = Object.entries(chosen).filter(([, value]) => value);
    const words = [...folded(search).matchAll(/"([^"]+)"|[^\s"]+/g)].map((found) => found[1] ?? found[0]);
    const says = (item) => words.every((word) => wordsOf(item).includes(word));
    const fits = (clause) => facets.every(([name, value]) =>
      name === "verified" ? clause.dataset.verified?.split(" ").includes(value) : clause.dataset[name] === value);
    const lists = facets.length ? clauses.filter(fits).flatMap((each) => all(".evidence .examples", each)) : [];
    const resting = new Set(lists.flatMap(pairs).map(([number]) => scenarios[number]));
    const active = Boolean(words.length || facets.length);
    const parts = [
      ["clauses", clauses, (each) => fits(each) && says(each), "clause", "clauses"],
      ["scenarios", scenarios, (each) => (!facets.length || resting.has(each)) && says(each), "scenario", "scenarios"],
      ["glossary", terms, (each) => !facets.length && says(each), "glossary entry", "glossary entries"],
    ];
    const counts = parts.flatMap(([id, items, wanted, one, many]) => {
      for (const item of items) item.hidden = !wanted(item);
      const count = items.filter((item) => !item.hidden).length;
      byId(id).hidden = active && !count;
      return count ? [", ", element("a", { href: `#${id}` }, `${count} ${count === 1 ? one : many}`)] : [];
    });
    for (const part of all(".part")) part.hidden = !part.querySelector(":is(.scenario, .term, .declaration):not([hidden])");
    for (const [id, link] of outline) link.hidden = byId(id).hidden;
    for (const group of all("#outline details")) {
      group.hidden = !group.querySelector("a:not([hidden])");
      if (active) group.open = true;
    }
    byId("summary").hidden = active;
    byId("found").hidden = !active;
    byId("found").firstElementChild.replaceChildren(...(counts.length ? ["Showing ", ...counts.slice(1), "."] : ["Nothing matches."]));
    mark(words);
    scrollTo(0, 0);
  }

  function mark(words) {
    if (!CSS.highlights) return;
    const marked = new Highlight(), most = 1000;
    for (const item of words.length ? [...clauses, ...scenarios, ...terms] : []) {
      if (item.hidden || marked.size > most) continue;
      const walker = document.createTreeWalker(item, NodeFilter.SHOW_TEXT);
      while (walker.nextNode()) {
        const node = walker.currentNode, text = node.data.toLowerCase();
        for (const word of words) {
          for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + word.length)) {
            marked.add(new StaticRange({ startContainer: node, startOffset: at, endContainer: node, endOffset: at + word.length }));
          }
        }
      }
    }
    CSS.highlights.set("found", marked);
  }

  let waiting;
  form.addEventListener("input", ({ target }) => {
    clearTimeout(waiting);
    if (target.name === "search") waiting = setTimeout(filter, 150);
    else filter();
  });
  form.addEventListener("reset", () => setTimeout(filter));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    clearTimeout(waiting);
    filter();
    const typed = form.elements.search.value.trim();
    const named = clauses.find((each) => each.id && each.querySelector("h3 a").textContent === typed);
    if (named) {
      location.hash = named.id;
      Tariff.reveal(named.id);
    }
  });

  // A link wins over a filter, for its target alone.
  addEventListener("reveal", ({ target }) => {
    for (let at = target; at; at = at.parentElement) at.hidden &&= false;
    if (target.matches(".scenario")) target.querySelector(".shared")?.setAttribute("open", "");
  });

  // Scenarios beside their rules. Each is in the page once, and is copied when it is asked for.

  function listAll(button) {
    const list = button.previousElementSibling;
    for (const [number, steps] of pairs(list).slice(list.children.length)) {
      const scenario = scenarios[number];
      const nearness = steps ? `through ${steps} other rule${steps > 1 ? "s" : ""}` : "asserts it directly";
      const link = element("a", { href: `#${scenario.id}` }, scenario.querySelector(".title").textContent);
      list.append(element("li", { "data-number": number },
        scenario.querySelector(".badge").cloneNode(true),
        element("span", {}, link, " ", element("small", {}, nearness)),
        element("button", { class: "peek", "aria-expanded": false }, "Show here")));
    }
    button.remove();
  }

  function peek(button) {
    const item = button.parentElement, shown = item.querySelector(".body");
    if (shown) shown.remove();
    else item.append(scenarios[item.dataset.number].querySelector(".body").cloneNode(true));
    button.setAttribute("aria-expanded", !shown);
    button.textContent = shown ? "Show here" : "Hide";
  }

  addEventListener("click", ({ target }) => {
    if (target.matches("button.all")) listAll(target);
    else if (target.matches("button.peek")) peek(target);
  });
  addEventListener("toggle", ({ target }) => {
    if (target.matches(".tested")) target.querySelector("button.all")?.click();
    if (!target.matches(".shared") || target.children.length > 1) return;
    target.append(byId(target.dataset.setting).querySelector(".body").cloneNode(true));
  }, true);

  // The outline follows the reader.

  let current;
  const watcher = new IntersectionObserver((entries) => {
    const link = outline.get(entries.findLast((each) => each.isIntersecting)?.target.id);
    if (!link) return;
    current?.removeAttribute("aria-current");
    (current = link).setAttribute("aria-current", "location");
    link.parentElement.open = true;
    const pane = byId("outline"), top = link.offsetTop - pane.scrollTop;
    if (top < 0 || top > pane.clientHeight - 40) pane.scrollTop = link.offsetTop - pane.clientHeight / 2;
  }, { rootMargin: "-110px 0px -80% 0px" });
  for (const clause of clauses) watcher.observe(clause);
})();
