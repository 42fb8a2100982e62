// Choosing a set of standards ticks its methods.
const preset = document.querySelector("[data-presets]");

preset.addEventListener("change", () => {
  for (const [name, value] of Object.entries(JSON.parse(preset.dataset.presets)[preset.value] ?? {})) {
    for (const field of preset.form.querySelectorAll(`[name="${name}"]`)) {
      if (field.type === "checkbox") field.checked = Array.isArray(value) ? value.includes(field.value) : value;
      else field.value = value;
    }
  }
});
