// A sieve analysis can start from one of the lab's usual stacks, or from a standard one.

const spelled = (name) => name.trim().replace(/^(#|no\.?) ?/i, "No. ");

/**
 * `stacks` has each one's name and its sieves. A row that holds a reading keeps its sieve, so no mass is ever moved
 * to another. The rest of the stack goes into the other rows.
 */
export function offerStacks(form, stacks = []) {
  const sizes = [...form.querySelectorAll('[name$="-size_mm"]')];
  if (!stacks.length || !sizes.length) return;
  const choices = stacks.map(([name], index) => new Option(name, index));
  const select = Object.assign(document.createElement("select"), { className: "form-select", ariaLabel: "Stack" });
  select.append(new Option("Fill in a stack…", ""), ...choices);
  const holder = Object.assign(document.createElement("div"), { className: "stack" });
  holder.append(select);
  sizes[0].closest(".lines").before(holder);

  const cellsOf = (size) => [...form.querySelectorAll(`[data-row="${size.closest("[data-row]").dataset.row}"]`)];
  const holdsReading = (size) =>
    cellsOf(size).some((cell) => [...cell.querySelectorAll("input")].some((field) => field !== size && field.value));

  select.addEventListener("input", (event) => event.stopPropagation());
  select.addEventListener("change", () => {
    if (!select.value) return;
    const kept = sizes.filter(holdsReading).map((size) => spelled(size.value));
    const wanted = stacks[select.value][1].filter((name) => !kept.includes(name));
    for (const size of sizes.filter((each) => !holdsReading(each))) {
      size.value = wanted.shift() ?? "";
      for (const cell of size.value ? cellsOf(size) : []) cell.hidden = false;
    }
    select.value = "";
    sizes[0].dispatchEvent(new Event("input", { bubbles: true }));
  });
}
