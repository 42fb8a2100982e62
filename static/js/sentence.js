// Shows a specification as a report would print it, while it is typed.
const form = document.getElementById("specification");
let asked = 0;

async function show() {
  const [mine, body] = [++asked, new FormData(form)];
  body.set("action", "preview");
  const answer = await fetch(location.href, { method: "POST", body }).then((response) => response.json()).catch(() => ({}));
  if (mine === asked) document.getElementById("sentence").textContent = answer.sentence ?? "";
}

form.addEventListener("input", show);
show();
