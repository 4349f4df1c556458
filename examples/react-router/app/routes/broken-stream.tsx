import { Suspense } from 'react';
import { Await, useLoaderData } from 'react-router';

async function askForRate(): Promise<string> {
  await new Promise((resolve) => setTimeout(resolve, 50));
  throw new Error('The stream broke');
}

export const loader = () => ({ rate: askForRate() });

export default function Rates() {
  return (
    <main>
      <Suspense fallback="Asking for the rate">
        <Await resolve={useLoaderData<typeof loader>().rate} errorElement="There is no rate">
          {(rate) => rate}
        </Await>
      </Suspense>
    </main>
  );
}
