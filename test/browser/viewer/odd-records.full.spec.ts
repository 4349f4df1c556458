import { expect } from '@playwright/test';
import { acceptedLines, fuzzing } from '../../support/fuzz.js';
import { test } from './fixtures.js';

const ALL_TIME = 'from=0000-01-01';

test('odd records are listed, grouped and opened', async ({ viewer }) => {
  const lines = acceptedLines(60);
  await viewer.send(lines);
  for (const view of ['errors', `timeline&correlationId=${'a'.repeat(32)}`]) {
    await viewer.open(`?${ALL_TIME}&view=${view}`);
    await expect(viewer.rows.first()).toBeVisible();
  }
  for (const { id } of lines.slice(0, fuzzing(8).numRuns).map((line) => JSON.parse(line))) {
    await viewer.open(`?${ALL_TIME}&record=${id}`);
    await expect(viewer.rows.first()).toBeVisible();
    await expect(viewer.detail).toContainText(id);
  }
});
