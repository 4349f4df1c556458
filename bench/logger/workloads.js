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

const text = (at) => ({
  url: `https://shop.example/loans/search?q=fixed+rate&page=${at}&sort=price`,
  email: `rené.${at}@mail.example`,
  note: `The borrower said "call me after ${at % 12} o'clock", twice`,
  userAgent: `Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/126.0.${at}.0 Safari/537.36`,
});

const PACKAGES = ['@acme/data-access', '@nestjs/core', '@opentelemetry/context-async-hooks', '@acme/auth'];

/** The stack is written out, since V8 would give every error the harness's own short one. */
function withStack(error, at) {
  const frames = Array.from({ length: 10 }, (_, frame) => {
    const file = `/srv/app/node_modules/${PACKAGES[frame % PACKAGES.length]}/dist/handlers/step-${frame}.js`;
    return `    at async LoanService.step${frame} (${file}:${(at % 900) + frame}:17)`;
  });
  error.stack = [String(error), ...frames].join('\n');
  return error;
}

function failure(at) {
  const cause = Object.assign(new Error(`connection ${at} refused`), { code: 'ECONNREFUSED' });
  return withStack(new Error(`could not save loan ${at}`, { cause: withStack(cause, at) }), at + 1);
}

export const CALLS_PER_SLICE = 2000;

export const workloads = {
  flat: { input: flat, call: (logger, data) => logger.write(data) },
  nested: { input: nested, call: (logger, data) => logger.write(data) },
  text: { input: text, call: (logger, data) => logger.write(data) },
  error: {
    input: (at) => ({ data: flat(at), error: failure(at) }),
    call: (logger, { data, error }) => logger.fail(data, error),
  },
  disabled: {
    isSilent: true,
    input: (at) => at,
    call: (logger, at) => logger.disabled({ at }),
  },
  child: {
    isSilent: true,
    input: (at) => ({ userId: `u-${at}`, route: `/loans/${at}` }),
    call: (logger, bindings) => logger.child(bindings),
  },
};
