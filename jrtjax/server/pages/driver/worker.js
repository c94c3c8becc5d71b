// Opens the driver's page with no signal. The page itself puts its files into the cache, and requests for data pass by.

const PATIENCE_MILLISECONDS = 3000, FAILURE_LASTS_MILLISECONDS = 10_000;
let failedAt = -Infinity;

// A weak signal can leave a request hanging. After one failure the page's other files come from the cache at once.
async function fileFor(request) {
  const kept = await caches.match(request, { ignoreSearch: true, ignoreVary: true });
  if (!kept) return fetch(request);
  if (Date.now() - failedAt < FAILURE_LASTS_MILLISECONDS) return kept;
  const fresh = await fetch(request.url, { signal: AbortSignal.timeout(PATIENCE_MILLISECONDS) }).catch(() => null);
  if (fresh?.ok) return fresh;
  failedAt = Date.now();
  return kept;
}

addEventListener("install", () => skipWaiting());
addEventListener("fetch", (event) => {
  if (!new URL(event.request.url).pathname.startsWith("/api/")) event.respondWith(fileFor(event.request));
});
