import { median } from './measure.js';

const ROUNDS = 31;
const WARM_UP_ROUNDS = 10;

/** As `race`, for work that is awaited. It gives the median milliseconds of CPU time for `times` runs. */
export async function raceAsync<Name extends string>(
  works: Record<Name, () => unknown>,
  times = 3,
): Promise<Record<Name, number>> {
  const runners = Object.entries<() => unknown>(works).map(([name, work]) => ({
    name,
    work,
    samples: [] as number[],
  }));
  for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
    for (const { work, samples } of round % 2 === 0 ? runners : runners.toReversed()) {
      const start = process.cpuUsage();
      for (let count = 0; count < times; count++) await work();
      const { user, system } = process.cpuUsage(start);
      if (round >= 0) samples.push((user + system) / 1000);
    }
  }
  const medians = runners.map(({ name, samples }) => [name, median(samples)]);
  return Object.fromEntries(medians) as Record<Name, number>;
}
