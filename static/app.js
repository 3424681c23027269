// On every page: the service worker, the badge of what waits, and following the server.
// It has no static imports, since each would hold up the page's own scripts for one more round trip.

const page = document.documentElement.dataset;

// Asks the service worker to keep this page and those that it leads to.
function keepPages() {
  navigator.serviceWorker.ready.then(({ active }) => {
    if (!page.savedAt) active.postMessage({ keep: JSON.parse(page.keep), stamp: page.stamp });
  });
}

function startWorker() {
  // The worker of an older release may not know how to keep this page.
  navigator.serviceWorker.addEventListener("controllerchange", keepPages);
  navigator.serviceWorker.register("/sw.js").catch(console.warn);
  addEventListener("followed", keepPages);
  keepPages();
}

async function start() {
  const [{ supported }, follow] = await Promise.all([import("./common/supported.js"), import("./common/follow.js")]);
  if (!supported) return;
  // Browsers allow a service worker only over HTTPS and on localhost.
  if ("serviceWorker" in navigator) startWorker();
  await (await import("./outbox/badge.js")).start(follow);
}

start().catch(console.warn);
