export const median = (numbers) => [...numbers].sort((a, b) => a - b)[numbers.length >> 1];

/** Prints a Markdown table. The first row is its head. */
export function printTable(title, [head, ...rows]) {
  const lines = [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`\n### ${title}\n\n${lines.join('\n')}`);
}

/** Measures each contender once a round, in turn, so that drift in the machine falls on all alike. */
export async function inRounds(rounds, contenders, measure) {
  const samples = new Map(contenders.map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const name of contenders) samples.get(name).push(await measure(name));
  }
  return Object.fromEntries([...samples].map(([name, values]) => [name, median(values)]));
}
