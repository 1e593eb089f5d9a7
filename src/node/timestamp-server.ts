import { setTimeout as sleep } from "node:timers/promises";
import type { TimestampServer } from "../authenticode/timestamp.js";
import { concatBytes } from "../base/bytes.js";
import { StrongNameError } from "../base/errors.js";

const ATTEMPTS = 3;
const FIRST_WAIT_MILLISECONDS = 500;
const MAX_REPLY_BYTES = 2 ** 20;
const TOO_MANY_REQUESTS = 429;

/** A fault that another attempt will meet again. */
class Refusal extends Error {}

export function timestampServer(
  address: string,
  timeoutSeconds: number,
  signal: AbortSignal | undefined,
): TimestampServer {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
    const reason = "The timestamp server's address is not an http or https URL, or has a password in it.";
    throw new StrongNameError(
      "invalid-argument",
      reason,
      "Give the RFC 3161 URL that your certificate's issuer names.",
    );
  }
  return async (request) => {
    for (let attempt = 1; ; attempt++) {
      try {
        const deadline = AbortSignal.timeout(timeoutSeconds * 1000);
        return await post(url, request, signal ? AbortSignal.any([signal, deadline]) : deadline);
      } catch (error) {
        signal?.throwIfAborted();
        if (error instanceof Refusal || attempt === ATTEMPTS) throw failure(url, error, attempt);
      }
      await sleep(FIRST_WAIT_MILLISECONDS * 2 ** (attempt - 1));
    }
  };
}

async function post(url: URL, request: Uint8Array, signal: AbortSignal): Promise<Uint8Array> {
  const headers = { "content-type": "application/timestamp-query", accept: "application/timestamp-reply" };
  // A redirect is not followed, so that sn speaks only to the host that it was given.
  const response = await fetch(url, {
    method: "POST",
    headers,
    body: new Uint8Array(request),
    signal,
    redirect: "manual",
  });
  if (!response.ok) {
    await response.body?.cancel();
    throw new (response.status >= 500 || response.status === TOO_MANY_REQUESTS ? Error : Refusal)(
      `HTTP ${response.status}`,
    );
  }
  let reply = new Uint8Array();
  for await (const chunk of response.body ?? []) {
    reply = concatBytes([reply, chunk]);
    if (reply.length > MAX_REPLY_BYTES) throw new Refusal("a reply far larger than a timestamp");
  }
  return reply;
}

function failure({ origin }: URL, error: unknown, attempts: number): StrongNameError {
  const { name, message, cause } = error as Error & { cause?: NodeJS.ErrnoException };
  const why = name === "TimeoutError" ? "no answer in time" : (cause?.code ?? cause?.message ?? message);
  const reason = `The timestamp server ${origin} failed${attempts > 1 ? ` ${attempts} times` : ""}: ${why}.`;
  return new StrongNameError("timestamp-failed", reason, "Check the URL and the network, or use another server.", {
    cause: error,
  });
}
