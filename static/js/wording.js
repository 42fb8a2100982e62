// Choosing one of the lab's templates fills in the narrative and the opinion of a letter.
const chooser = document.getElementById("wording");
const wordings = JSON.parse(document.getElementById("wordings").textContent);
const boxes = ["narrative", "opinion"].map((name) => chooser.form.elements[name]);

const isTyped = (box) => box.value && !wordings.some((each) => each[box.name] === box.value);

chooser.addEventListener("change", () => {
  const chosen = wordings[chooser.value];
  if (!chosen) return;
  if (boxes.some(isTyped) && !confirm(`Replace your narrative and opinion with “${chosen.name}”?`)) {
    chooser.value = "";
    return;
  }
  for (const box of boxes) box.value = chosen[box.name];
});
