import { useEffect, useState } from 'react';
import { data, Form, Link, useParams, type LoaderFunctionArgs } from 'react-router';
import { log } from '../log';

export function loader({ params }: LoaderFunctionArgs) {
  if (params.id === '0') throw data('No such loan', { status: 404 });
  log.info('loan shown');
  return null;
}

export function action() {
  throw new Error('The rates service did not answer');
}

function Calculator(): never {
  throw new Error('The calculator broke');
}

export default function Loan() {
  const [isCalculating, setCalculating] = useState(false);
  useEffect(() => log.info('page ready'), []);
  return (
    <main>
      <h1>Loan {useParams().id}</h1>
      <Form method="post">
        <button>Approve</button>
      </Form>
      <button onClick={() => fetch('/api/notes', { method: 'POST' })}>Save</button>
      <button onClick={() => setCalculating(true)}>Calculate</button>
      {isCalculating && <Calculator />}
      <Link to="/broken/loader">History</Link>
      <Link to="/broken/stream">Rates</Link>
    </main>
  );
}
