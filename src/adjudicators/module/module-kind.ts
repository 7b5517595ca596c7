import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { SetupError } from '../../text/setup-error.js';
import type { Adjudicator, CallContext } from '../adjudicator.js';
import type { AdjudicatorHost, AdjudicatorKind } from '../kind.js';
import { DEFAULT_TIMEOUT_MS, isTimeout, TIMEOUT_SCHEMA } from '../timeout.js';
import { checkAccount, checkAdjudication, checkFormulary, checkReversalDecision } from './check-result.js';

interface ModuleSettings {
  module: string;
  options?: object;
  timeoutMs?: number;
}

/** What the default export of a module may be, in place of an `Adjudicator`. */
export type AdjudicatorFactory<Options = Record<string, unknown>> = (
  options: Options,
  host: Pick<AdjudicatorHost, 'iin' | 'name' | 'timeZone' | 'folder'>,
) => Adjudicator | Promise<Adjudicator>;

/** The host's own code. */
export const moduleKind: AdjudicatorKind<ModuleSettings> = {
  schema: {
    properties: {
      module: { type: 'string', minLength: 1, description: 'the path of a JavaScript module' },
      options: { type: 'object' },
      timeoutMs: TIMEOUT_SCHEMA,
    },
    required: ['module'],
  },

  async open(settings, host) {
    const own = await load(settings, host);
    // It gets copies, since the claim is still to be balanced against, stored and compared with its resends.
    return {
      pure: own.pure === true,
      reversesByRxNumber: own.reversesByRxNumber === true,
      timeoutMs: settings.timeoutMs ?? own.timeoutMs ?? DEFAULT_TIMEOUT_MS,
      adjudicate: async (claim, context) =>
        checkAdjudication(
          await own.adjudicate(structuredClone(claim), {
            ...copyOf(context),
            openAccount: async (family, since) =>
              structuredClone(await context.openAccount(...checkAccount(family, since))),
          }),
        ),
      reverse: async (paid, context) =>
        checkReversalDecision(await own.reverse(structuredClone(paid), copyOf(context))),
      formulary: own.formulary && (async (query) => checkFormulary(await own.formulary?.({ ...query }))),
      reload: () =>
        asSetupStep(`${settings.module}: The module did not reload`, async () => await own.reload?.()),
      close: async () => await own.close?.(),
    };
  },
};

function copyOf<Context extends CallContext>(context: Context): Context {
  return { ...context, envelope: { ...context.envelope }, now: { ...context.now } };
}

async function load({ module, options = {} }: ModuleSettings, host: AdjudicatorHost): Promise<Adjudicator> {
  const { iin, name, timeZone, folder } = host;
  const own: Partial<Adjudicator> | undefined = await asSetupStep(
    `${module}: The module did not load`,
    async () => {
      const { default: exported } = await import(pathToFileURL(resolve(folder, module)).href);
      return typeof exported === 'function'
        ? await exported(options, { iin, name, timeZone, folder })
        : exported;
    },
  );
  if (typeof own?.adjudicate !== 'function' || typeof own.reverse !== 'function')
    throw new SetupError([
      `${module}: Its default export must give an object with adjudicate() and reverse().`,
    ]);
  if (own.timeoutMs !== undefined && !isTimeout(own.timeoutMs))
    throw new SetupError([`${module}: Its timeoutMs must be ${TIMEOUT_SCHEMA.description}.`]);
  return own as Adjudicator;
}

async function asSetupStep<Result>(failure: string, step: () => Promise<Result>): Promise<Result> {
  try {
    return await step();
  } catch (error) {
    throw new SetupError([`${failure}: ${error instanceof Error ? error.message : error}`]);
  }
}
