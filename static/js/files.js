// Hands a file over without leaving the page. An installed app has no Back button, and no Share button of its own.

const make = (tag, more) => Object.assign(document.createElement(tag), more);

export const isInstalled = () => navigator.standalone === true || matchMedia("(display-mode: standalone)").matches;

export function offerFile(file, words = "") {
  const [dialog, address] = [make("dialog", { className: "box file" }), URL.createObjectURL(file)];
  const actions = make("div", { className: "actions" });
  if (navigator.canShare?.({ files: [file] })) {
    actions.append(make("button", { className: "btn btn-primary", textContent: "Open or share", onclick: () => navigator.share({ files: [file] }).catch(() => {}) }));
  }
  actions.append(
    make("a", { className: "btn btn-outline-primary", textContent: "Save the file", href: address, download: file.name }),
    make("button", { className: "btn btn-outline-primary", textContent: "Close", onclick: () => dialog.close() }),
  );
  dialog.append(make("h2", { textContent: file.name }), make("p", { textContent: words }), actions);
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
}

/** For a link that may lead to a file. A page is opened as usual. */
export async function follow(link) {
  const response = await fetch(link.href).catch(() => null);
  if (!response) return alert("There is no connection just now.");
  const type = response.headers.get("Content-Type") ?? "";
  if (type.startsWith("text/html")) return location.assign(link.href);
  const [, coded, plain] = response.headers.get("Content-Disposition")?.match(/filename\*=utf-8''([^;]+)|filename="([^"]+)"/i) ?? [];
  offerFile(new File([await response.blob()], coded ? decodeURIComponent(coded) : (plain ?? "file"), { type }));
}

export const isReachable = () => fetch("/health/", { signal: AbortSignal.timeout(8000) }).then(() => true, () => false);
