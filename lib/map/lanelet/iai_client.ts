/** One request to the Inverted AI API, with the key, retries and errors of its published client. */
import { ArgumentError, describe, messageOf, RoadbookError } from "../../core/errors.ts";
import { Logger } from "../../core/log.ts";
import { checkByRules } from "../../core/options.ts";
import { integer, number, positive, STRING } from "../../core/rules.ts";
import { flagOf } from "./primitives.ts";

/** How to reach the Inverted AI API. */
export interface IaiOptions {
  /** The key. By default it is the environment variable `IAI_API_KEY`. */
  apiKey?: string;
  /** The API's address, or several, of which the first that accepts the key is used. */
  url?: string | readonly string[];
  /** Seconds to wait for each answer: 600 by default. */
  timeout?: number;
  /** How often to try again after a passing failure: 5 times by default. */
  maxRetries?: number;
  /** About how many seconds to wait before the first retry: 1 by default. Each wait is twice the last. */
  baseBackoff?: number;
}

/** The Inverted AI API could not be reached, or refused a request. */
export class IaiError extends RoadbookError {
  /** The HTTP status of the last answer, or `null` if none came. */
  readonly status: number | null;

  /** An error with the status that caused it. */
  constructor(message: string, status: number | null) {
    super(message);
    this.status = status;
  }
}

/** The commercial service, and then the academic one. */
const SERVICES = ["https://api.inverted.ai/v0/aws/m1", "https://api.inverted.ai/v0/academic/m1"];
const PASSING = [403, 408, 429, 500, 502, 503, 504];
const MAX_ANSWER_BYTES = 400_000_000;
const ADVICE: Record<number, string> = {
  401: "the API key was refused",
  403: "the API key was refused",
  404: "the API does not know it",
  429: "the API is limiting the rate of requests",
};

const isAddress = (url: unknown): boolean => typeof url === "string" && /^https?:/.test(url) && URL.canParse(url);
const RULES = {
  apiKey: STRING,
  url: {
    expected: "an http or https address, or a list of some",
    test: (url: unknown) => [url].flat().length > 0 && [url].flat().every(isAddress),
  },
  timeout: positive(86_400),
  maxRetries: integer(0),
  baseBackoff: number(0),
};

interface Answer {
  status: number | null;
  /** The body, or why none came. */
  text: string;
}

async function get(url: string, key: string, timeout: number): Promise<Answer> {
  const stop = new AbortController(), timer = setTimeout(() => stop.abort(), 1000 * timeout);
  const headers = { "x-api-key": key, "api-key": key, "content-type": "application/json" };
  try {
    // A redirect is not followed, since that would hand the key to another host.
    const response = await fetch(url, { headers, redirect: "manual", signal: stop.signal });
    const chunks: BlobPart[] = [];
    let size = 0;
    for await (const chunk of response.body ?? []) {
      if ((size += chunk.length) > MAX_ANSWER_BYTES) return { status: 413, text: "the answer is over 400 MB" };
      chunks.push(chunk);
    }
    return { status: response.status, text: await new Blob(chunks).text() };
  } catch (cause) {
    return { status: null, text: stop.signal.aborted ? `no answer came within ${timeout} s` : messageOf(cause) };
  } finally {
    clearTimeout(timer);
  }
}

/** The body of the answer to `GET path`. `action` completes "Cannot ...". */
export async function requestIai(action: string, path: string, options: IaiOptions): Promise<string> {
  const { env } = Deno, development = flagOf(env.get("IAI_DEV")) ?? false;
  checkByRules(action, options, RULES);
  const { apiKey, url, timeout = 600, maxRetries = 5, baseBackoff = 1 } = options;
  const key = (apiKey ?? env.get("IAI_API_KEY") ?? "").trim();
  const services = [url ?? (development ? env.get("IAI_DEV_URL") ?? "http://localhost:8000" : SERVICES)].flat();
  if (key === "" && !development) throw new ArgumentError(`Cannot ${action}: set IAI_API_KEY, or pass { apiKey }.`);
  if (/[^ -~]/.test(key)) throw new ArgumentError(`Cannot ${action}: the API key holds characters that no key has.`);
  const failure = ({ status, text }: Answer): IaiError => {
    const said = key === "" ? text : text.replaceAll(key, "<key>");
    const cause = status === null ? said : `${ADVICE[status] ?? "the API failed"} (HTTP ${status}: ${describe(said)})`;
    return new IaiError(`Cannot ${action}: ${cause}.`, status);
  };

  // Each service's own address tells whether it knows the key, so that a wrong key fails at once.
  let service = services[0], refusal: Answer | null = null;
  for (const [i, candidate] of key === "" ? [] : services.entries()) {
    const answer = await get(candidate, key, timeout);
    refusal = answer.status === 403 && (i === 0 || refusal) ? answer : null;
    if (answer.status !== 200) continue;
    service = candidate;
    break;
  }
  if (refusal) throw failure(refusal);

  for (let retries = 0;; retries++) {
    const answer = await get(service.replace(/\/$/, "") + path, key, timeout);
    if (answer.status === 200) return answer.text;
    if (retries === maxRetries || (answer.status !== null && !PASSING.includes(answer.status))) throw failure(answer);
    const seconds = Math.min(60, baseBackoff * 2 ** retries) * (0.5 + Math.random());
    new Logger("iai").warning(`${failure(answer).message} Trying again in ${seconds.toFixed(1)} s.`);
    await new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
  }
}
