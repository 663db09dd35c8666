const ROUNDS = 21;
const SAMPLE_MS = 25;
const WARM_UP_MS = 300;

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}

function millisecondsFor(work: () => unknown, times: number): number {
  const start = performance.now();
  for (let count = 0; count < times; count++) work();
  return (performance.now() - start) / times;
}

function timesPerSample(work: () => unknown): number {
  const start = performance.now();
  let count = 0;
  for (; performance.now() - start < WARM_UP_MS; count++) work();
  return Math.ceil((count * SAMPLE_MS) / (performance.now() - start));
}

/** The median milliseconds of each piece of work. They take turns, so that noise hits all alike. */
export function race<Name extends string>(
  works: Record<Name, () => unknown>,
  rounds = ROUNDS,
): Record<Name, number> {
  const runners = Object.entries<() => unknown>(works).map(([name, work]) => ({
    name,
    work,
    times: timesPerSample(work),
    samples: [] as number[],
  }));
  for (let round = 0; round < rounds; round++) {
    const turn = round % 2 === 0 ? runners : runners.toReversed();
    for (const { work, times, samples } of turn) samples.push(millisecondsFor(work, times));
  }
  const medians = runners.map(({ name, samples }) => [name, median(samples)]);
  return Object.fromEntries(medians) as Record<Name, number>;
}

export function printTable(
  head: readonly string[],
  rows: readonly (readonly (string | number)[])[],
): void {
  const cells = [head, ...rows].map((row) =>
    row.map((cell) => (typeof cell === 'number' ? cell.toFixed(2) : cell)),
  );
  const widths = head.map((_, column) => Math.max(...cells.map((row) => row[column]?.length ?? 0)));
  const lines = cells.map((row) => row.map((cell, column) => cell.padEnd(widths[column] ?? 0)));
  lines.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  console.log(`${lines.map((line) => `| ${line.join(' | ')} |`).join('\n')}\n`);
}
