import { WebSocketServer } from 'ws';

/** A feed of made-up orders over a WebSocket. While it is down, it drops every connection. */
export function createFeed(server) {
  const sockets = new WebSocketServer({ server, path: '/api/feed' });
  let isDown = false;
  let lastOrder = 0;
  sockets.on('connection', (socket) => (isDown ? socket.close() : socket.send('Connected')));
  return {
    sockets,
    setDown(value) {
      isDown = value;
      if (isDown) for (const socket of sockets.clients) socket.close();
    },
    announce() {
      lastOrder++;
      for (const socket of sockets.clients) socket.send(`Order ${lastOrder}`);
    },
  };
}
