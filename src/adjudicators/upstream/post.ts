import type { Dispatcher } from 'undici';
import { SetupError } from '../../text/setup-error.js';
import { AdjudicatorError } from '../adjudicator.js';
import type { AdjudicatorHost } from '../kind.js';
import { readTls, UPSTREAM_DEFAULTS, type UpstreamSettings } from './settings.js';

export interface UpstreamReply {
  status: number;
  /** The one that its Content-Type declares. */
  charset?: string;
  /** It says that it only repeats an earlier answer. */
  replayed?: boolean;
  body: Buffer;
}

/** One adjudicator's URL, with connections that it shares with no other. */
export interface Upstream {
  /** For `Adjudicator.timeoutMs`: the gateway keeps the time, and aborts the signal. */
  timeoutMs: number;
  /** Sends at most once, follows no redirect and resolves with any status. It throws only `AdjudicatorError`. */
  post(body: string | Buffer, headers: Record<string, string>, signal: AbortSignal): Promise<UpstreamReply>;
  close(): Promise<void>;
}

const WAITING_PER_CONNECTION = 16;

/** By RFC 9110 and RFC 6585, these say that the request was not applied. A 503 can come after a commit. */
const TURNED_AWAY = new Set([401, 403, 404, 405, 406, 407, 413, 415, 429]);

export async function openUpstream(
  settings: UpstreamSettings,
  host: Pick<AdjudicatorHost, 'iin' | 'folder'>,
): Promise<Upstream> {
  const { timeoutMs = UPSTREAM_DEFAULTS.timeoutMs, connections = UPSTREAM_DEFAULTS.connections } = settings;
  if (!URL.canParse(settings.url))
    throw new SetupError([`Adjudicator ${host.iin}: The url cannot be read. Check its host and port.`]);
  const { origin, pathname, search } = new URL(settings.url);
  const credential = settings.key === undefined ? {} : { authorization: `Bearer ${settings.key}` };
  // A request that has not left in half its time is held back, so that it ends as an outage and not in doubt.
  const leaveWithinMs = Math.ceil(timeoutMs / 2);
  const connect = { ...readTls(settings, host), timeout: leaveWithinMs };
  const { Pool } = await import('undici');
  const pool = new Pool(origin, {
    connect,
    connections,
    maxResponseSize: settings.maxResponseBytes ?? UPSTREAM_DEFAULTS.maxResponseBytes,
  });
  return {
    timeoutMs,
    async post(body, headers, signal) {
      if (pool.stats.queued >= connections * WAITING_PER_CONNECTION)
        throw new AdjudicatorError('unreachable', 'Too many requests are waiting for the adjudicator.');
      const request = {
        method: 'POST',
        path: pathname + search,
        headers: { ...headers, ...credential },
        body,
      };
      return await sendOnce(pool, request, signal, leaveWithinMs);
    },
    close: () => pool.destroy(),
  };
}

/** The error for a status that is neither an answer nor a refusal of the message. */
export function outageOf(status: number): AdjudicatorError {
  const failure = TURNED_AWAY.has(status) ? 'unreachable' : status === 504 ? 'timeout' : 'bad-answer';
  return new AdjudicatorError(failure, `The adjudicator answered the gateway with HTTP status ${status}.`);
}

// undici calls onRequestStart on a connected socket just before it writes the first byte, and writes nothing if that
// throws (writeH1 in its client-h1.js). From then on the request may have arrived, even if the socket was stale.
function sendOnce(
  pool: Dispatcher,
  request: Dispatcher.DispatchOptions,
  signal: AbortSignal,
  leaveWithinMs: number,
): Promise<UpstreamReply> {
  const reply: Omit<UpstreamReply, 'body'> = { status: 0 };
  const chunks: Buffer[] = [];
  let sending: Dispatcher.DispatchController | undefined;
  let ended = false;

  return new Promise((resolve, reject) => {
    const end = (error?: AdjudicatorError): void => {
      if (ended) return;
      ended = true;
      clearTimeout(timer);
      signal.removeEventListener('abort', giveUp);
      if (!error) return void resolve({ ...reply, body: Buffer.concat(chunks) });
      reject(error);
      sending?.abort(error);
    };
    const giveUp = (): void => end(lateError(sending !== undefined));
    const timer = setTimeout(giveUp, leaveWithinMs);
    if (signal.aborted) return giveUp();
    signal.addEventListener('abort', giveUp);
    pool.dispatch(request, {
      onRequestStart(controller) {
        // undici starts a request again when it has closed the socket for reasons of its own.
        if (ended || sending) throw new Error('The request is not to be sent');
        sending = controller;
        clearTimeout(timer);
      },
      onResponseStart(_controller, status, headers) {
        reply.status = status;
        if (headers['idempotent-replayed'] === 'true') reply.replayed = true;
        reply.charset = /;\s*charset="?([^\s;"]+)/i.exec(String(headers['content-type']))?.[1];
      },
      onResponseData: (_controller, chunk) => void chunks.push(chunk),
      onResponseEnd: () => end(),
      onResponseError: (_controller, error) => end(socketError(error, sending !== undefined)),
    });
  });
}

function lateError(hasLeft: boolean): AdjudicatorError {
  return hasLeft
    ? new AdjudicatorError('timeout', 'The adjudicator did not answer in time.')
    : new AdjudicatorError('unreachable', 'No connection to the adjudicator was to be had in time.');
}

// Only the code is passed on: the message can hold the host's addresses, or bytes of the answer.
function socketError({ code = 'no code' }: NodeJS.ErrnoException, hasLeft: boolean): AdjudicatorError {
  if (!hasLeft) return new AdjudicatorError('unreachable', `The adjudicator cannot be reached (${code}).`);
  if (code === 'UND_ERR_RES_EXCEEDED_MAX_SIZE')
    return new AdjudicatorError('bad-answer', 'The adjudicator’s answer is over the size limit.');
  return new AdjudicatorError('bad-answer', `The adjudicator gave no whole answer (${code}).`);
}
