import { compileWithLibrary } from './library.js';
import { type Evaluate, FhirPathError, type Item, type Scope } from './values.js';

/** About what one evaluation costs, in the steps of the compiled kind. */
const LIBRARY_STEPS = 500;

/** Evaluates with fhirpath.js, for an expression that uses something not compiled here. */
export function compileFallback(expression: string): Evaluate {
  const byType = new Map<string, ReturnType<typeof compileWithLibrary>>();
  const evaluate = ({ context, extension }: Scope): unknown[] => {
    const { parent, field, index, type } = context;
    // A primitive is reached from its parent, which also holds its type and extensions.
    const holder = type.format && parent && field ? parent : context;
    const path =
      holder === context ? expression : `\`${field?.element.name}\`[%place].select(${expression}\n)`;
    const key = `${holder.type.name} ${path}`;
    const compiled = byType.get(key) ?? compileWithLibrary(holder.type.name, path);
    byType.set(key, compiled);
    return compiled(holder.members, {
      resource: context.resource().value,
      rootResource: context.rootResource().value,
      extension: extension?.value ?? [],
      place: Math.max(0, index),
    });
  };
  return (_, scope) => {
    scope.run.spendSteps(LIBRARY_STEPS);
    try {
      return evaluate(scope).map((value) => (typeof value === 'object' ? true : (value as Item)));
    } catch (error) {
      throw new FhirPathError(
        String(error instanceof Error ? error.message : error).slice(0, 200),
        'expression',
      );
    }
  };
}
