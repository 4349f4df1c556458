// Each function fails in its own way. The values come from JSON, so that no minifier can see the outcome.
class ValidationError extends Error {
  constructor(message) {
    super(message);
    this.name = 'ValidationError';
  }
}

const loan = JSON.parse('{ "amount": 5, "terms": {}, "owner": null, "action": "sign", "digits": 200 }');
const handlers = JSON.parse('{}');
const someId = () => Math.ceil(Math.random() * 1e6);

function show(value) {
  document.title = String(value);
}

function readOfUndefined() {
  show(loan.borrower.name);
}

function anotherReadOfUndefined() {
  show(loan.lender.address);
}

function readOfNull() {
  show(loan.owner.email);
}

function readOfIndex() {
  show(loan.payments[0]);
}

function writeToNull() {
  document.querySelector('#total').textContent = 'a.b';
}

function methodOfUndefined() {
  show(loan.documents.filter((each) => each.isSigned));
}

function missingMethod() {
  show(loan.terms.map((term) => term.months));
}

function anotherMissingMethod() {
  show(loan.amount.toUpperCase());
}

function missingHandler() {
  show(handlers[loan.action](loan));
}

function notAConstructor() {
  show(new handlers.Calculator());
}

function undefinedGlobal() {
  show(analytics.userId); // eslint-disable-line no-undef
}

function beforeInitialization() {
  const read = () => rate;
  if (loan.amount) show(read());
  const rate = someId();
  show(read() + rate);
}

function destructuring() {
  const { street, city } = loan.property;
  show(street + city);
}

function notIterable() {
  for (const term of loan.terms) show(term);
}

function keysOfUndefined() {
  show(Object.keys(loan.fees));
}

function frozenObject() {
  Object.freeze({ ...loan }).amount = someId();
}

function htmlForJson() {
  show(JSON.parse('<!doctype html>'));
}

function circularJson() {
  const node = {};
  node.parent = node;
  show(JSON.stringify(node));
}

function endlessRecursion() {
  const depthOf = (item) => 1 + depthOf(item);
  show(depthOf(loan));
}

function invalidDate() {
  show(new Date(loan.action).toISOString());
}

function invalidArrayLength() {
  show(new Array(-loan.amount));
}

function tooManyDigits() {
  show(loan.amount.toFixed(loan.digits));
}

function invalidUrl() {
  show(new URL(loan.action));
}

function malformedUri() {
  show(decodeURIComponent(`${loan.amount}%`));
}

function invalidSelector() {
  show(document.querySelector(`#${loan.amount}`));
}

function thrownWithAnId() {
  throw new Error(`Loan L-${someId()} is locked`);
}

function thrownSubclass() {
  throw new ValidationError('The amount is too low');
}

function thrownText() {
  throw 'no rates today';
}

async function rejectedAfterWait() {
  await new Promise((resolve) => setTimeout(resolve));
  throw new RangeError(`The term of ${someId()} months is too long`);
}

const failedPayment = () => fetch(`/api/loans/${someId()}/pay`, { method: 'POST' });
const failedAvatar = () => fetch('/api/avatar');
const unansweredRates = () => fetch('/dropped/rates');
const unansweredNotes = () => fetch('/dropped/notes');

/** In a list, so that the minifier is free to rename them. */
export const FAULTS = [
  readOfUndefined,
  anotherReadOfUndefined,
  readOfNull,
  readOfIndex,
  writeToNull,
  methodOfUndefined,
  missingMethod,
  anotherMissingMethod,
  missingHandler,
  notAConstructor,
  undefinedGlobal,
  beforeInitialization,
  destructuring,
  notIterable,
  keysOfUndefined,
  frozenObject,
  htmlForJson,
  circularJson,
  endlessRecursion,
  invalidDate,
  invalidArrayLength,
  tooManyDigits,
  invalidUrl,
  malformedUri,
  invalidSelector,
  thrownWithAnId,
  thrownSubclass,
  thrownText,
  rejectedAfterWait,
  failedPayment,
  failedAvatar,
  unansweredRates,
  unansweredNotes,
];
