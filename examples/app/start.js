import { startServer } from './server.js';

const { url, feed } = await startServer(Number(process.env.PORT ?? 5180));
setInterval(feed.announce, 1500);
console.log(`The example app is at ${url}, and the offline task list at ${url}/tasks/`);
