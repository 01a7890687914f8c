import { startServer } from './server.js';

const { url } = await startServer(Number(process.env.PORT ?? 5180));
console.log(`The example app is at ${url}`);
