import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { SetupError } from '../../text/setup-error.js';
import type { Adjudicator } from '../adjudicator.js';
import type { AdjudicatorKind } from '../kind.js';

interface ModuleSettings {
  module: string;
  options?: object;
}

/** The host's own code. Its default export is an `Adjudicator`, or a function of the options and host that gives one. */
export const moduleKind: AdjudicatorKind<ModuleSettings> = {
  schema: {
    properties: {
      module: { type: 'string', minLength: 1, description: 'the path of a JavaScript module' },
      options: { type: 'object' },
    },
    required: ['module'],
  },

  async open({ module, options = {} }, host) {
    let adjudicator: Partial<Adjudicator> | undefined;
    try {
      const { default: exported } = await import(pathToFileURL(resolve(host.folder, module)).href);
      adjudicator = typeof exported === 'function' ? await exported(options, host) : exported;
    } catch (error) {
      throw new SetupError([
        `${module}: The module did not load: ${error instanceof Error ? error.message : error}`,
      ]);
    }
    if (typeof adjudicator?.adjudicate !== 'function' || typeof adjudicator.reverse !== 'function') {
      throw new SetupError([
        `${module}: Its default export must give an object with adjudicate() and reverse().`,
      ]);
    }
    return adjudicator as Adjudicator;
  },
};
