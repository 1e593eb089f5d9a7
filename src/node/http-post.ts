// One HTTP POST, through the proxy that the environment names.
import { type Agent, request as httpRequest, type IncomingMessage } from "node:http";
import { request as httpsRequest } from "node:https";
import { isIP } from "node:net";
import { getProxyForUrl } from "proxy-from-env";
import { StrongNameError } from "../base/errors.js";

export async function post(
  url: URL,
  headers: Record<string, string>,
  body: Uint8Array,
  signal: AbortSignal,
): Promise<IncomingMessage> {
  const agent = await agentFor(url, signal);
  const options = { method: "POST", headers: { ...headers, "content-length": body.length }, agent, signal };
  return new Promise((resolve, reject) => {
    (url.protocol === "https:" ? httpsRequest : httpRequest)(url, options, resolve).on("error", reject).end(body);
  });
}

/** As for curl, a name in NO_PROXY stands for all hosts below it, and a proxy with no scheme speaks plain HTTP. */
export function proxyFor(url: URL): URL | undefined {
  const labels = isIP(url.hostname) ? [url.host] : url.host.split(".");
  const domains = labels
    .map((_, index) => `${url.protocol}//${labels.slice(index).join(".")}`)
    .filter((domain) => URL.canParse(domain));
  const proxy = getProxyForUrl(url.href);
  if (!domains.every((domain) => getProxyForUrl(domain))) return undefined;
  const address = Object.values(process.env).includes(proxy) ? proxy : proxy.replace(/^https:/, "http:");
  if (/^https?:/i.test(address) && URL.canParse(address)) return new URL(address);
  // It is not quoted, because it may hold a password.
  const reason = "The proxy in HTTP_PROXY, HTTPS_PROXY or ALL_PROXY is not an http or https URL.";
  throw new StrongNameError("invalid-argument", reason, "Mend it, or name the timestamp server in NO_PROXY.");
}

/** False is a connection of its own, which does not keep the process alive afterwards. */
async function agentFor(url: URL, signal: AbortSignal): Promise<Agent | false> {
  const proxy = proxyFor(url);
  if (!proxy) return false;
  return url.protocol === "https:"
    ? new (await import("https-proxy-agent")).HttpsProxyAgent(proxy, { signal })
    : new (await import("http-proxy-agent")).HttpProxyAgent(proxy, { signal });
}
