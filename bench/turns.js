// How every timed comparison is run. The machine's speed drifts and also changes in steps, so contenders take
// short turns, and each turn is compared with the peer's turn beside it.
import { showProgress } from './progress.js';

const median = (numbers) => [...numbers].sort((a, b) => a - b)[numbers.length >> 1];

/** The median ratio of a contender's turns to the peer's, times the peer's median turn. */
const figureOf = (turns, peerTurns) =>
  median(turns.map((each, turn) => each / peerTurns[turn])) * median(peerTurns);

/** Gives what each turn of each contender measured, by name. */
export async function sampleTurns({ title, names, rounds = 1, warmUpTurns = 0, turns, start }) {
  const samples = Object.fromEntries(names.map((name) => [name, []]));
  const allTurns = rounds * (warmUpTurns + turns);
  let turnsBegun = 0;
  for (let round = 0; round < rounds; round++) {
    const contenders = await Promise.all(names.map((name) => start(name)));
    for (let turn = -warmUpTurns; turn < turns; turn++) {
      showProgress(`${title}, turn ${++turnsBegun} of ${allTurns}`);
      for (const [at, contender] of contenders.entries()) {
        const measured = await contender.turn();
        if (turn >= 0) samples[names[at]].push(measured);
      }
    }
    await Promise.all(contenders.map((contender) => contender.end?.()));
  }
  return samples;
}

/** Gives each contender's figure, by name. `read` picks the number, where a turn measures several. */
export function figuresOf(samples, peer, read = (measured) => measured) {
  const peerTurns = samples[peer].map(read);
  return Object.fromEntries(
    Object.entries(samples).map(([name, turns]) => [name, figureOf(turns.map(read), peerTurns)]),
  );
}

/**
 * Gives each contender's figure, by name. `start(name)` gives `turn()`, which measures once, and may give `end()`.
 * Each round starts the contenders anew, since no two processes compile the same code alike.
 */
export const takeTurns = async (plan) => figuresOf(await sampleTurns(plan), plan.peer ?? plan.names[0]);
