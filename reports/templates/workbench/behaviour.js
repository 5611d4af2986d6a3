// Every page works without this. It adds dropping files, progress, and signs that something is under way.
for (const input of document.querySelectorAll(".drop input")) {
  const zone = input.closest(".drop");
  const measure = () => {
    const size = [...input.files].reduce((sum, file) => sum + file.size, 0);
    input.setCustomValidity(size > Number(input.dataset.most) ? "That is more than one upload may hold." : "");
  };
  input.addEventListener("change", measure);
  zone.addEventListener("dragover", () => zone.classList.add("over"));
  zone.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone.addEventListener("drop", (event) => {
    zone.classList.remove("over");
    input.files = event.dataTransfer.files;
    measure();
  });
}
// A file that misses its zone would otherwise replace the page.
for (const name of ["dragover", "drop"]) addEventListener(name, (event) => event.preventDefault());

addEventListener("input", ({ target }) => {
  if (target.name?.startsWith("value.")) target.classList.toggle("changed", target.value !== target.defaultValue);
});

addEventListener("submit", (event) => {
  if (event.submitter?.hasAttribute("aria-busy")) event.preventDefault();
  event.submitter?.setAttribute("aria-busy", "true");
});
addEventListener("pageshow", () => {
  for (const button of document.querySelectorAll("[aria-busy]")) button.removeAttribute("aria-busy");
});

document.querySelector("[data-back]")?.addEventListener("click", () => history.back());

async function follow(busy) {
  const [step, bar] = [busy.querySelector("#step"), busy.querySelector("progress")];
  let leaving = false;
  addEventListener("beforeunload", () => (leaving = true));
  for (;;) {
    await new Promise((done) => setTimeout(done, 300));
    const now = await fetch(busy.dataset.progress).then((answer) => answer.json()).catch(() => null);
    if (leaving) return;
    if (!now) return void (step.textContent = "The workbench has stopped. Start it again to go on.");
    if (!now.step) return location.reload();
    if (step.textContent !== now.step) step.textContent = now.step;
    if (now.share === null) bar.removeAttribute("value");
    else bar.value = now.share;
  }
}
document.querySelectorAll("[data-progress]").forEach(follow);
