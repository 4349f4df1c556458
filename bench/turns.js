// How every timed comparison is run. The machine's speed drifts and also changes in steps, so contenders take
// short turns, and each turn is compared with the peer's turn beside it.

const median = (numbers) => [...numbers].sort((a, b) => a - b)[numbers.length >> 1];

/** The median ratio of a contender's turns to the peer's, times the peer's median turn. */
const figureOf = (turns, peerTurns) =>
  median(turns.map((each, turn) => each / peerTurns[turn])) * median(peerTurns);

/**
 * Gives each contender's figure, by name. `start(name)` gives `turn()`, which measures once, and may give `end()`.
 * Each round starts the contenders anew, since no two processes compile the same code alike.
 */
export async function takeTurns({ names, peer = names[0], rounds = 1, warmUpTurns = 0, turns, start }) {
  const samples = Object.fromEntries(names.map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    const contenders = await Promise.all(names.map((name) => start(name)));
    for (let turn = -warmUpTurns; turn < turns; turn++) {
      for (const [at, contender] of contenders.entries()) {
        const measured = await contender.turn();
        if (turn >= 0) samples[names[at]].push(measured);
      }
    }
    await Promise.all(contenders.map((contender) => contender.end?.()));
  }
  return Object.fromEntries(names.map((name) => [name, figureOf(samples[name], samples[peer])]));
}
