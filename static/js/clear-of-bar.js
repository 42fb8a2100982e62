// Keeps the result bar off the plan and off the field that is being typed in. Its height changes with its messages.

const SMALLEST_PLAN_PX = 240;
/** The status line and a section's title stand above a plan that has been scrolled to. */
const ABOVE_PX = 100;
const GAP_PX = 28;

export function keepClearOfBar(form) {
  const [bar, plan] = [form.querySelector(".bar"), form.querySelector(".plan")];

  function fitPlan(covered) {
    const room = innerHeight - covered - plan.querySelector(".tools").offsetHeight - GAP_PX;
    const onFirstScreen = room - plan.getBoundingClientRect().top - scrollY;
    const height = onFirstScreen >= SMALLEST_PLAN_PX ? onFirstScreen : Math.max(room - ABOVE_PX, SMALLEST_PLAN_PX / 2);
    plan.style.setProperty("--plan-height", `${Math.floor(height)}px`);
  }

  function fit() {
    if (!form.isConnected) return removeEventListener("resize", fit);
    // On a wide tablet the bar stands beside the sheet, and covers nothing.
    const isBeside = bar.offsetWidth < form.offsetWidth / 2;
    const covered = isBeside ? 0 : bar.offsetHeight;
    document.documentElement.style.scrollPaddingBottom = `${covered}px`;
    if (plan?.offsetParent) fitPlan(covered);
  }

  // From a tap on the plan until a field is typed in, the whole plan stays in view, whatever the bar then says.
  let isAtPlan = false;
  function follow() {
    fit();
    if (isAtPlan) plan.scrollIntoView({ block: "nearest" });
  }
  for (const name of ["click", "focusin"]) {
    form.addEventListener(name, ({ target }) => {
      isAtPlan = Boolean((plan?.closest("details") ?? plan)?.contains(target));
    });
  }
  const watcher = new ResizeObserver(() => requestAnimationFrame(follow));
  watcher.observe(bar);
  watcher.observe(form);
  addEventListener("resize", fit);
}
