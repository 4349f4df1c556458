import { expect, test } from 'vitest';
import { frameLines, parseStack } from '../../../src/shared/record/stack.js';

const URL = 'https://example.com/@team/(shop)/app.js';
const WINDOWS = 'C:\\Program Files (x86)\\app.js';

test.each([
  [`    at pay (${URL}:3:7)`, 'pay', URL],
  [`    at async Cart.pay [as submit] (${URL}:3:7)`, 'Cart.pay [as submit]', URL],
  [`    at new Cart (${WINDOWS}:3:7)`, 'new Cart', WINDOWS],
  [`    at ${WINDOWS}:3:7`, undefined, WINDOWS],
  [`    at async ${URL}:3:7`, undefined, URL],
  [`    at eval (eval at inner (eval at outer (${URL}:3:7)), <anonymous>:1:1)`, 'eval', URL],
  [`pay/<@${URL}:3:7`, 'pay/<', URL],
  [`global code@${URL}:3:7`, 'global code', URL],
  [`@${URL}:3:7`, undefined, URL],
  [`${URL}:3:7`, undefined, URL],
])('%s gives its function, file, line and column', (text, name, file) => {
  expect(parseStack(`${text}\r\n`)).toEqual([{ function: name, file, line: 3, column: 7 }]);
});

test('a message that ends in a position is not a frame, nor is a call with no position', () => {
  const stack = 'Error: ask a@b.js:1:1\n    at Array.map (<anonymous>)\n    at /a.js:3:7';
  expect(parseStack(stack)).toEqual([{ file: '/a.js', line: 3, column: 7 }]);
  expect(parseStack('Error: bad token in a.js:1:1\nmap@[native code]')).toEqual([]);
});

test.each([' ', ':1', '1', ' (', ')', '@', 'eval at ', 'eval at f (', ':1:1)'])(
  'a frame with half a million of %j is read',
  (piece) => {
    const filler = piece.repeat(500_000);
    expect(parseStack(`    at f (eval at ${filler}x:3:7)`)).toMatchObject([{ line: 3, column: 7 }]);
    expect(parseStack(`${filler}x`)).toEqual([]);
  },
);

test('the lines of a stack leave out a stack that the message quotes', () => {
  const message = 'failed\n    at quoted (a.js:1:1)';
  expect(frameLines(`Error: ${message}\n    at Array.map (<anonymous>)`, message)).toEqual([
    'at Array.map (<anonymous>)',
  ]);
});
