// One HTTP POST, through the proxy that the environment names.
import { type Agent, request as httpRequest, type IncomingMessage } from "node:http";
import { request as httpsRequest } from "node:https";
import { BlockList, isIP } from "node:net";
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
    (url.protocol === "https:" ? httpsRequest : httpRequest)(url, options, resolve)
      .on("upgrade", (response, socket) => {
        socket.destroy();
        resolve(response);
      })
      .on("error", reject)
      .end(body);
  });
}

/** As for curl, a name in NO_PROXY stands for all hosts below it, and a proxy with no scheme speaks plain HTTP. */
export function proxyFor(url: URL): URL | undefined {
  const labels = isIP(url.hostname) ? [url.host] : url.host.split(".");
  const domains = labels
    .map((_, index) => `${url.protocol}//${labels.slice(index).join(".")}`)
    .filter((domain) => URL.canParse(domain));
  const proxy = getProxyForUrl(url.href);
  if (!domains.every((domain) => getProxyForUrl(domain)) || isInExemptRange(url)) return undefined;
  const address = Object.values(process.env).includes(proxy) ? proxy : proxy.replace(/^https:/, "http:");
  if (/^https?:/i.test(address) && URL.canParse(address)) return new URL(address);
  // ALL_PROXY is often a SOCKS proxy that is meant for other programs.
  if ([process.env.ALL_PROXY, process.env.all_proxy].includes(proxy)) return undefined;
  // It is not quoted, because it may hold a password.
  const reason = "The proxy in HTTP_PROXY or HTTPS_PROXY is not an http or https URL.";
  throw new StrongNameError("invalid-argument", reason, "Mend it, or name the timestamp server in NO_PROXY.");
}

/** The library knows no ranges, such as 10.0.0.0/8. */
function isInExemptRange({ hostname }: URL): boolean {
  const address = hostname.replace(/^\[|\]$/g, "");
  const version = isIP(address);
  const [family, maxBits] = version === 6 ? (["ipv6", 128] as const) : (["ipv4", 32] as const);
  const ranges = new BlockList();
  for (const [, network = "", bits] of (process.env.no_proxy || process.env.NO_PROXY || "").matchAll(
    /([^\s,]+)\/(\d+)/g,
  ))
    if (version && isIP(network) === version && Number(bits) <= maxBits)
      ranges.addSubnet(network, Number(bits), family);
  return version !== 0 && ranges.check(address, family);
}

/** False is a connection of its own, which does not keep the process alive afterwards. */
async function agentFor(url: URL, signal: AbortSignal): Promise<Agent | false> {
  const proxy = proxyFor(url);
  if (!proxy) return false;
  return url.protocol === "https:"
    ? new (await import("https-proxy-agent")).HttpsProxyAgent(proxy, { signal })
    : new (await import("http-proxy-agent")).HttpProxyAgent(proxy, { signal });
}
