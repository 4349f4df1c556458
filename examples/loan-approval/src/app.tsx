import { ErrorBoundary } from 'emlog/react';
import { useEffect, useState } from 'react';
import { approve, exportTerms, pullCreditReport, recalculate, requestReview } from './actions.js';
import { Activity } from './activity.js';
import { loan } from './loan.js';
import { log } from './log.js';

export function App() {
  const [documentViews, setDocumentViews] = useState(0);
  const showDocuments = () => setDocumentViews(documentViews + 1);

  return (
    <>
      <header>
        <strong>Pipeline</strong>
        <span>An emlog example. Most buttons fail on purpose.</span>
      </header>
      <main>
        <section className="card">
          <p className="eyebrow">
            Loan {loan.id} <span className="badge">Awaiting decision</span>
          </p>
          <h1>{loan.borrower}</h1>
          <p className="muted">{loan.property}</p>
          <dl>
            <Fact name="Amount" value={`$${loan.amount.toLocaleString('en-US')}`} />
            <Fact name="Rate" value={`${loan.rate}%`} />
            <Fact name="Term" value={`${loan.years} years`} />
          </dl>
          <ul className="actions">
            <Action name="Approve" run={approve} outcome="The server fails, and then the browser does" />
            <Action name="Pull credit report" run={pullCreditReport} outcome="The connection drops" />
            <Action name="Recalculate" run={recalculate} outcome="The handler throws, uncaught" />
            <Action name="Show documents" run={showDocuments} outcome="A component throws as it renders" />
            <Action
              name="Export terms"
              run={exportTerms}
              outcome="Nothing happens, which is noted after 3 s"
            />
            <Action name="Request review" run={requestReview} outcome="This one works" />
          </ul>
          <ErrorBoundary key={documentViews} log={log} fallback={DocumentsFallback}>
            {documentViews > 0 && <Documents />}
          </ErrorBoundary>
        </section>
        <Activity />
      </main>
    </>
  );
}

function Fact({ name, value }: { name: string; value: string }) {
  return (
    <div>
      <dt>{name}</dt>
      <dd>{value}</dd>
    </div>
  );
}

function Action({ name, run, outcome }: { name: string; run: () => unknown; outcome: string }) {
  // The server's HTML arrives before the code that makes it work.
  const [isHydrated, setHydrated] = useState(false);
  useEffect(() => setHydrated(true), []);
  return (
    <li>
      <button data-emlog-name={name} disabled={!isHydrated} onClick={run}>
        {name}
      </button>
      <span className="muted">{outcome}</span>
    </li>
  );
}

function Documents() {
  return loan.documents.map(({ title, upload }) => (
    <p key={title}>
      {title}: {upload!.pages} pages
    </p>
  ));
}

function DocumentsFallback({ correlationId }: { correlationId: string }) {
  return (
    <p className="notice" role="alert">
      The documents could not be shown. Quote <code>{correlationId}</code> to support.
    </p>
  );
}
