// A proxy on loopback, behind which the stand-ins answer over HTTPS under names that only the proxy knows.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { connect } from "node:net";
import { join } from "node:path";
import { TLSSocket } from "node:tls";
import { onTestFinished } from "vitest";
import { temporaryFolder } from "./world.ts";

function makeCertificate(names) {
  const [key, cert] = ["key.pem", "cert.pem"].map((name) => join(temporaryFolder(), name));
  const subject = ["-subj", "/CN=test", "-addext", `subjectAltName=${names.map((name) => `DNS:${name}`)}`];
  const kind = ["req", "-x509", "-nodes", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1"];
  execFileSync("openssl", [...kind, ...subject, "-keyout", key, "-out", cert], { stdio: "ignore" });
  return { path: cert, key: readFileSync(key), cert: readFileSync(cert) };
}

/** `origins` has the loopback server for each name. The proxy connects to nothing else. */
export async function startProxy(origins) {
  const { path, key, cert } = makeCertificate(Object.keys(origins));
  const proxy = { certificate: path, asked: [], refusal: undefined, url: "" };
  const sockets = new Set();
  const server = createServer().on("connect", (request, socket) => {
    const host = request.url.split(":")[0];
    proxy.asked.push(host);
    sockets.add(socket.on("error", () => {}));
    if (proxy.refusal || !origins[host])
      return void socket.end(`HTTP/1.1 ${proxy.refusal ?? 403} No\r\ncontent-length: 0\r\n\r\n`);
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    const ends = [
      new TLSSocket(socket, { isServer: true, key, cert }),
      connect(Number(new URL(origins[host]).port), "127.0.0.1"),
    ];
    for (const end of ends) sockets.add(end.on("error", () => {}));
    ends[0].pipe(ends[1]).pipe(ends[0]);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return Object.assign(proxy, { url: `http://127.0.0.1:${server.address().port}` });
}
