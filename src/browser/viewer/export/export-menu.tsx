/** @jsxImportSource preact */
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { queryOf, type Place } from '../address/place.js';
import { toLocalInput } from '../address/range.js';
import { counted } from '../parts/format.js';
import { Menu } from '../parts/menu.js';
import { toCsv } from './csv.js';
import { MOST_MEGABYTES, MOST_RECORDS, readLines } from './lines.js';

const FORMATS = [
  { title: 'CSV', extension: 'csv', type: 'text/csv', write: toCsv },
  {
    title: 'NDJSON',
    extension: 'ndjson',
    type: 'application/x-ndjson',
    write: (lines: string[]) => lines.map((line) => `${line}\n`).join(''),
  },
];

/** Long enough for the browser to have taken the file. */
const KEEP_FILE_MS = 60_000;

function save(file: Blob, extension: string): void {
  const href = URL.createObjectURL(file);
  const download = `emlog-${toLocalInput(Date.now()).replaceAll(':', '')}.${extension}`;
  Object.assign(document.createElement('a'), { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_FILE_MS);
}

export function ExportMenu({ search }: { search: Place }): VNode {
  const [report, setReport] = useState('');
  const underWay = useRef<AbortController>(null);

  useEffect(() => {
    setReport('');
    return () => underWay.current?.abort();
  }, [queryOf(search)]);

  async function exportAs({ extension, type, write }: (typeof FORMATS)[number]): Promise<void> {
    underWay.current?.abort();
    underWay.current = new AbortController();
    const { signal } = underWay.current;
    setReport('Exporting…');
    try {
      const { lines, isCutShort } = await readLines(search, signal);
      if (!lines.length) return setReport('There is nothing to export.');
      save(new Blob([write(lines)], { type }), extension);
      const saved = counted(lines.length, 'record');
      setReport(isCutShort ? `Saved only the latest ${saved}. More match.` : `Saved ${saved}.`);
    } catch (error) {
      if (!signal.aborted) setReport(`Nothing was saved: ${(error as Error).message}.`);
    }
  }

  return (
    <Menu title="Export">
      <p>
        Saves the latest {counted(MOST_RECORDS, 'record')} of this search, up to {MOST_MEGABYTES} MB. For
        more, use <code>emlog query --all --json</code>.
      </p>
      <p class="toolbar">
        {FORMATS.map((format) => (
          <button onClick={() => exportAs(format)}>{format.title}</button>
        ))}
        <strong role="status">{report}</strong>
      </p>
    </Menu>
  );
}
