// Keeps the plans and the soils' photos on the tablet, for this user alone, so that they show with no signal.
import * as store from "./store.js";

const open = () => caches.open(`plans-${store.user}`);
const addresses = new Map();
let keptAt = 0;

/** The newest of each area, and any older one that a sheet or a failure is pinned on. */
function needed(kit) {
  const pinned = new Set([...store.sheets(), ...kit.failures].map(({ entry }) => entry.plan));
  const plans = kit.projects.flatMap((project) => project.plans ?? []);
  return plans.filter((plan) => pinned.has(plan.key) || plan === plans.findLast(({ area }) => area === plan.area)).map(({ url }) => url);
}

const soilPhotos = (kit) => kit.projects.flatMap(({ forms }) => Object.values(forms)).flatMap(({ options }) => options.curve).map(({ photo }) => photo).filter(Boolean);

/** Once for each kit. What fails now is tried again with the next. */
export async function keepPlans() {
  const kit = store.kit();
  if (!window.caches || !kit || kit.fetchedAt === keptAt) return;
  keptAt = kit.fetchedAt;
  try {
    const [cache, urls] = [await open(), [...new Set([...needed(kit), ...soilPhotos(kit)])]];
    for (const request of await cache.keys()) if (!urls.includes(new URL(request.url).pathname)) await cache.delete(request);
    for (const url of urls) {
      const response = !(await cache.match(url, { ignoreVary: true })) && (await fetch(url, { redirect: "manual" }));
      if (response.ok) await cache.put(url, response);
    }
  } catch {
    // The sheet says so where its plan is missing.
  }
}

export async function planSource(url) {
  try {
    if (!addresses.has(url)) addresses.set(url, URL.createObjectURL(await (await (await open()).match(url, { ignoreVary: true })).blob()));
    return addresses.get(url);
  } catch {
    return url;
  }
}
