// Progress goes to stderr, so that stdout is the report alone.
const CLEAR_LINE = '\r\x1b[K';
/** A terminal has one line that is rewritten. A file gets a line this often at most. */
const LOG_EVERY_MS = 5000;

let suite = '';
let loggedAt = -Infinity;

/** The minutes and seconds since the run began. */
export function elapsed() {
  const seconds = Math.round(process.uptime());
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;
}

/** Names the suite that later steps belong to. */
export function startSuite(name) {
  suite = name;
  loggedAt = -Infinity;
  showProgress('starting');
}

export function showProgress(step) {
  const line = `[${elapsed()}] ${suite}: ${step}`;
  if (process.stderr.isTTY) {
    process.stderr.write(CLEAR_LINE + line.slice(0, process.stderr.columns - 1));
  } else if (performance.now() - loggedAt >= LOG_EVERY_MS) {
    loggedAt = performance.now();
    console.error(line);
  }
}

export function clearProgress() {
  if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
}
