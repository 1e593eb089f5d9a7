// Asks a timestamp server over HTTP (RFC 3161, 3.4), and bears with one that is busy or has moved.
import type { IncomingMessage } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import type { TimestampServer } from "../authenticode/timestamp.js";
import { StrongNameError } from "../base/errors.js";
import { post, proxyFor } from "./http-post.js";

const ATTEMPTS = 3;
const FIRST_WAIT_SECONDS = 0.5;
const MAX_WAIT_SECONDS = 30;
const MAX_REDIRECTS = 5;
const MAX_REPLY_BYTES = 2 ** 20;
const TOO_MANY_REQUESTS = 429;
/** The others that redirect would turn the request into a GET. */
const REDIRECTS = [307, 308];
const HEADERS = {
  "content-type": "application/timestamp-query",
  accept: "application/timestamp-reply",
  "user-agent": "strongname",
};

/** A fault that another attempt will meet again. */
class Refusal extends Error {}

class Busy extends Error {
  readonly waitSeconds: number;

  constructor(message: string, waitSeconds: number) {
    super(message);
    this.waitSeconds = waitSeconds;
  }
}

export function timestampServer(
  address: string,
  timeoutSeconds: number,
  signal: AbortSignal | undefined,
): TimestampServer {
  const url = webAddress(address);
  if (!url) {
    const reason = "The timestamp server's address is not an http or https URL, or has a password in it.";
    throw new StrongNameError(
      "invalid-argument",
      reason,
      "Give the RFC 3161 URL that your certificate's issuer names.",
    );
  }
  const route = proxyFor(url) ? `${url.origin}, through the proxy,` : url.origin;
  return async (request) => {
    for (let attempt = 1; ; attempt++) {
      const deadline = AbortSignal.timeout(timeoutSeconds * 1000);
      try {
        return await ask(url, request, signal ? AbortSignal.any([signal, deadline]) : deadline);
      } catch (error) {
        signal?.throwIfAborted();
        if (error instanceof StrongNameError) throw error;
        if (error instanceof Refusal || attempt === ATTEMPTS) throw failure(route, error, deadline.aborted, attempt);
        const seconds = Math.max(
          FIRST_WAIT_SECONDS * 2 ** (attempt - 1),
          error instanceof Busy ? error.waitSeconds : 0,
        );
        await sleep(seconds * 1000, undefined, { signal }).catch(() => signal?.throwIfAborted());
      }
    }
  };
}

/** RFC 9110, 10.2.3: a number of seconds, or a date. Zero if it is neither. */
export function retryAfterSeconds(header: string | undefined, now: number): number {
  const seconds = /^\d+$/.test(header ?? "") ? Number(header) : (Date.parse(header ?? "") - now) / 1000;
  return Math.min(Math.max(seconds || 0, 0), MAX_WAIT_SECONDS);
}

async function ask(first: URL, request: Uint8Array, signal: AbortSignal): Promise<Uint8Array> {
  for (let url = first, redirects = 0; ; redirects++) {
    const response = await post(url, HEADERS, request, signal);
    const { statusCode: status = 0, headers } = response;
    if (status >= 200 && status < 300) return replyIn(response);
    response.destroy();
    if (status >= 500 || status === TOO_MANY_REQUESTS)
      throw new Busy(`HTTP ${status}`, retryAfterSeconds(headers["retry-after"], Date.now()));
    if (!REDIRECTS.includes(status) || headers.location === undefined) throw new Refusal(`HTTP ${status}`);
    const next = webAddress(headers.location, url);
    if (!next || (url.protocol === "https:" && next.protocol === "http:"))
      throw new Refusal("a redirect to a less safe address");
    if (redirects === MAX_REDIRECTS) throw new Refusal(`more than ${MAX_REDIRECTS} redirects`);
    url = next;
  }
}

async function replyIn(response: IncomingMessage): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > MAX_REPLY_BYTES) throw new Refusal("a reply far larger than a timestamp");
  }
  return Buffer.concat(chunks);
}

function webAddress(text: string, base?: URL): URL | undefined {
  const url = URL.canParse(text, base) ? new URL(text, base) : undefined;
  return url && /^https?:$/.test(url.protocol) && !url.username && !url.password ? url : undefined;
}

function failure(route: string, error: unknown, isLate: boolean, attempts: number): StrongNameError {
  const { code, message } = error as NodeJS.ErrnoException;
  const why = isLate ? "no answer in time" : (code ?? message);
  const reason = `The timestamp server ${route} failed${attempts > 1 ? ` ${attempts} times` : ""}: ${why}.`;
  return new StrongNameError("timestamp-failed", reason, "Check the URL and the network, or use another server.", {
    cause: error,
  });
}
