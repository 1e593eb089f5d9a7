import { once } from "node:events";
import { createServer } from "node:http";
import { onTestFinished } from "vitest";

/** A mock on the loopback address. `answer` gets the query and the request. */
export async function mockServer(answer) {
  const server = createServer();
  const requests = [];
  server.on("request", async (request, response) => {
    requests.push(request);
    const [status, headers, body] = answer(Buffer.concat(await request.toArray()), request);
    response.writeHead(status, headers).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return {
    server,
    requests,
    host: `127.0.0.1:${server.address().port}`,
    url: `http://127.0.0.1:${server.address().port}`,
  };
}
