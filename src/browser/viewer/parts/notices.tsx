/** @jsxImportSource preact */
// What stands in for data: while it loads, when there is none, and when it cannot be had.
import type { ComponentChildren, VNode } from 'preact';
import type { Failure } from '../collector/api.js';
import type { Loading } from '../collector/use-load.js';
import { Link } from '../address/link.js';
import { setToken } from '../collector/token.js';

export function Notice({
  title,
  role,
  children,
}: {
  title: string;
  role?: 'alert';
  children: ComponentChildren;
}): VNode {
  return (
    <div class="notice" role={role}>
      <h2>{title}</h2>
      {children}
    </div>
  );
}

export function Loaded<Value>({
  from,
  children,
}: {
  from: Loading<Value>;
  children: (value: NonNullable<Value>) => VNode;
}): VNode {
  if (from.failure) return <FailureNotice failure={from.failure} retry={from.reload} />;
  return from.value ? (
    children(from.value)
  ) : (
    <p class="loading" role="status">
      Loading…
    </p>
  );
}

function FailureNotice({
  failure: { status, message },
  retry,
}: {
  failure: Failure;
  retry: () => void;
}): VNode {
  if (status === 401) return <TokenForm isRefused />;
  if (status === 501)
    return (
      <Notice title="This store cannot be searched" role="alert">
        <p>
          The collector only passes its records on. To read them here, start it with{' '}
          <code>--store sqlite:logs.db</code>.
        </p>
      </Notice>
    );
  if (status === 400)
    return (
      <Notice title="A filter is not valid" role="alert">
        <p>{message}.</p>
        <Link class="button" to={{}}>
          Start over
        </Link>
      </Notice>
    );
  return (
    <Notice
      title={status ? 'The collector could not answer' : 'The collector cannot be reached'}
      role="alert"
    >
      <p>{status ? `The reason: ${message}.` : 'Check that it is running, and that you are online.'}</p>
      <button onClick={retry}>Try again</button>
    </Notice>
  );
}

export function TokenForm({ isRefused }: { isRefused?: boolean }): VNode {
  function submit(event: SubmitEvent): void {
    event.preventDefault();
    const form = new FormData(event.target as HTMLFormElement);
    setToken(String(form.get('token')).trim(), form.has('remember'));
  }
  return (
    <Notice
      title={isRefused ? 'That token is wrong' : 'Enter the token'}
      role={isRefused ? 'alert' : undefined}
    >
      <p>
        It is the collector’s <code>--read-token</code> or <code>--token</code>. If there was none,{' '}
        <code>emlog collect</code> made one up and printed it as it started.
      </p>
      <form onSubmit={submit}>
        <input
          name="token"
          type="password"
          autocomplete="off"
          aria-label="Token"
          placeholder="Token"
          required
          autofocus
        />
        <button class="primary">Open</button>
        <label>
          <input name="remember" type="checkbox" /> Remember on this device
        </label>
      </form>
    </Notice>
  );
}
