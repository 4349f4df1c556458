import { expect, test } from 'vitest';
import { serverHooks } from '../../../../src/shared/entries/react-router.js';
import { capture } from '../../../support/capture.js';

test('a data request has one access record, though version 7 gives the middleware a copy of it', async () => {
  const captured = capture();
  const { middleware, handleDataRequest } = serverHooks(captured.log);
  const context = {};
  const copy = new Request('http://app.test/loans/7');
  const response = await middleware({ request: copy, context }, async () => new Response('data'));
  const request = new Request('http://app.test/loans/7.data');
  await (await handleDataRequest(response, { request, context })).text();
  expect(captured.records).toMatchObject([{ puisrv001: { url: '/loans/7' } }]);
});
