// Next's middleware. It picks the id of a page load, and hands it on in the request's headers.
import { correlationHeaders, withScope } from 'emlog/server';
import { NextResponse, type NextRequest } from 'next/server';
import { events, log } from './log';

export const config = { matcher: '/' };

export function proxy(request: NextRequest) {
  return withScope(log, { headers: request.headers }, () => {
    log.emit(events.pageRequested, { path: request.nextUrl.pathname });
    const headers = new Headers({ ...Object.fromEntries(request.headers), ...correlationHeaders() });
    return NextResponse.next({ request: { headers } });
  });
}
