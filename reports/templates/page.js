"use strict";

const Tariff = {
  /** The data that a template embedded with json_data(id, ...). */
  data: (id) => JSON.parse(document.getElementById(id).textContent),

  /** A new element. Strings among its children stay text. */
  element(tag, attributes, ...children) {
    const made = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    made.append(...children);
    return made;
  },

  money(cents, symbol = "$") {
    const digits = String(Math.abs(cents)).padStart(3, "0");
    const whole = digits.slice(0, -2).replace(/\B(?=(\d{3})+$)/g, ",");
    return `${cents < 0 ? "\u2212" : ""}${symbol}${whole}.${digits.slice(-2)}`;
  },

  /** Open whatever hides an element, and go to it. */
  reveal(id) {
    const target = document.getElementById(id);
    if (!target) return;
    for (let at = target; at; at = at.parentElement) {
      if (at.tagName === "DETAILS") at.open = true;
    }
    target.dispatchEvent(new CustomEvent("reveal", { bubbles: true }));
    target.scrollIntoView();
  },
};

for (const name of ["DOMContentLoaded", "hashchange"]) {
  addEventListener(name, () => Tariff.reveal(location.hash.slice(1)));
}

// A link to the place that the address already names fires no hashchange.
addEventListener("click", (event) => {
  const link = event.target.closest("a[href^='#']");
  if (link && link.hash === location.hash) Tariff.reveal(link.hash.slice(1));
});

// Paper cannot be clicked open.
addEventListener("beforeprint", () => {
  const closed = [...document.querySelectorAll("details:not([open])")];
  for (const each of closed) each.open = true;
  addEventListener("afterprint", () => closed.forEach((each) => (each.open = false)), { once: true });
});
