// The service worker. It keeps the page and the photos for when there is no network.
// The lists and the writes are the job of `createOffline`.
/* global self, caches, PAGE_FILES */
import { clientsClaim } from 'workbox-core';
import { precacheAndRoute } from 'workbox-precaching';
import { registerRoute } from 'workbox-routing';
import { CacheFirst } from 'workbox-strategies';

self.skipWaiting();
clientsClaim();

// The build lists the page's files, each with a hash.
precacheAndRoute(PAGE_FILES);
registerRoute(/\/api\/photos\//, new CacheFirst({ cacheName: 'photos' }));

/** Keeps the user's own photo under the URL that it has got, so that it never has to be fetched. */
async function upload({ request }) {
  const file = await request.clone().blob();
  const response = await fetch(request);
  const keep = async ({ photo }) => (await caches.open('photos')).put(photo, new Response(file));
  // The upload has worked, even if there is no room for the copy.
  if (response.ok)
    await response
      .clone()
      .json()
      .then(keep)
      .catch(() => {});
  return response;
}
registerRoute(/\/api\/tasks\/\d+\/photo/, upload, 'PUT');
