// An HTTP server that fails in the way that its path names: node server.js [tls]
const fs = require("fs");
const secure = process.argv[2] === "tls";
const keys = secure ? { key: fs.readFileSync("key"), cert: fs.readFileSync("cert") } : {};

function serve(request, reply) {
  const ways = {
    "/hang": () => {},
    "/crash": () => setTimeout(() => request.socket.end(), 100),
    "/slow": () => setTimeout(() => reply.end("at last\n"), 1200),
    "/short": () => reply.writeHead(200, { "Content-Length": 9000 }).write("the start", () => request.socket.end()),
    "/chunks": () => reply.write("the start", () => request.socket.end()),
    "/large": () => reply.end("x".repeat(20000)),
    "/events": () => {
      reply.writeHead(200, { "Content-Type": "text/event-stream" });
      setInterval(() => reply.write("data: tick\n\n"), 200);
    },
    "/idle": () => {
      reply.end("hello\n");
      process.on("SIGUSR2", () => request.socket.end());
    },
  };
  request.resume().on("end", ways[request.url] ?? (() => reply.end("hello\n")));
}

require(secure ? "https" : "http").createServer(keys, serve).listen(secure ? 8443 : 8080);
