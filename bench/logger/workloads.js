// No value is logged twice. `input` runs before the clock starts; `call` is what is timed.
const flat = (at) => ({ loanId: `L-${at}`, amount: 250_000 + at, approved: at % 2 === 0 });

const nested = (at) => ({
  loan: { id: `L-${at}`, amount: 250_000 + at, rate: 6.25, purpose: 'purchase' },
  borrowers: [
    { name: `Borrower ${at}`, score: 600 + (at % 200), address: { city: 'Leeds', zip: `${10_000 + at}` } },
    { name: `Partner ${at}`, score: 650 + (at % 150), address: { city: 'York', zip: `${20_000 + at}` } },
  ],
  flags: ['fixed', 'first-home', `batch-${at % 97}`],
});

function failure(at) {
  const cause = Object.assign(new Error(`connection ${at} refused`), { code: 'ECONNREFUSED' });
  const error = new Error(`could not save loan ${at}`, { cause });
  // V8 formats a stack when it is first read. That cost is the engine's, and the same for every logger.
  void [error.stack, cause.stack];
  return error;
}

export const CALLS_PER_SLICE = 2000;

export const workloads = {
  flat: { count: 100_000, input: flat, call: (logger, data) => logger.write(data) },
  nested: { count: 50_000, input: nested, call: (logger, data) => logger.write(data) },
  error: {
    count: 30_000,
    input: (at) => ({ data: flat(at), error: failure(at) }),
    call: (logger, { data, error }) => logger.write(data, error),
  },
  disabled: {
    count: 100_000,
    isSilent: true,
    input: (at) => at,
    call: (logger, at) => logger.disabled({ at }),
  },
  child: {
    count: 100_000,
    isSilent: true,
    input: (at) => ({ userId: `u-${at}`, route: `/loans/${at}` }),
    call: (logger, bindings) => logger.child(bindings),
  },
};
