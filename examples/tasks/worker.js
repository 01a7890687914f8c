// The service worker. It keeps the page, the last board and the photos for when there is no network.
// It leaves writes alone: those are the outbox's job.
/* global self, PAGE_FILES */
import { clientsClaim } from 'workbox-core';
import { precacheAndRoute } from 'workbox-precaching';
import { registerRoute } from 'workbox-routing';
import { CacheFirst, NetworkFirst } from 'workbox-strategies';

self.skipWaiting();
clientsClaim();

// The build lists the page's files, each with a hash.
precacheAndRoute(PAGE_FILES);
registerRoute(/\/api\/board$/, new NetworkFirst({ cacheName: 'tasks', networkTimeoutSeconds: 4 }));
registerRoute(/\/api\/photos\//, new CacheFirst({ cacheName: 'tasks' }));
