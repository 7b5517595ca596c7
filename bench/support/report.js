export const median = (values) =>
  values.toSorted((left, right) => left - right)[Math.floor(values.length / 2)];

export const whole = (value) => Math.round(value).toLocaleString('en-CA');

export const speedOf = ({ perSecond, p50Ms, p99Ms }) =>
  `${whole(perSecond)} a second, p50 ${p50Ms.toFixed(1)} ms, p99 ${p99Ms.toFixed(1)} ms`;

/** The middle value of each figure over several rounds. */
export const medians = (rounds) =>
  Object.fromEntries(
    Object.keys(rounds[0]).map((name) => [name, median(rounds.map((round) => round[name]))]),
  );

/** Prints a figure against its target. A miss makes the run exit with 1. */
export function target(figure, goal, isMet) {
  console.log(`${isMet ? 'met   ' : 'MISSED'}  ${figure} (target: ${goal})`);
  if (!isMet) process.exitCode = 1;
}
