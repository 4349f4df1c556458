import { Component, type ErrorInfo, type ReactNode } from 'react';
import { renderFailed } from '../../../shared/catalog/browser-types.js';
import { expectOption } from '../../../shared/guards/diagnostics.js';
import type { StrictLogger } from '../../../shared/logger/logger-api.js';
import { loggedErrors } from '../../page/logged-errors.js';
import { page } from '../../page/page.js';
import { reportOnce } from './report.js';

/** What a fallback function is given. */
export interface FallbackProps {
  error: unknown;
  /** The page's id when the error happened, for the user to quote to support. */
  correlationId: string;
  /** Renders the children again. */
  reset: () => void;
}

/** The props of `ErrorBoundary`. */
export interface ErrorBoundaryProps {
  log: StrictLogger;
  /** What stands in for the children after an error. Defaults to nothing. */
  fallback?: ReactNode | ((props: FallbackProps) => ReactNode);
  children?: ReactNode;
}

interface State {
  failure?: Omit<FallbackProps, 'reset'>;
}

/** Logs an error that its children throw while rendering, with the component stack, and shows a fallback. */
export class ErrorBoundary extends Component<ErrorBoundaryProps, State> {
  override state: State = {};

  constructor(props: ErrorBoundaryProps) {
    super(props);
    expectOption(props.log?.emit, 'log', 'a logger');
    // From here on, loggers note the errors that they log.
    loggedErrors();
  }

  static getDerivedStateFromError(error: unknown): State {
    return { failure: { error, correlationId: page().correlationId } };
  }

  override componentDidCatch(error: unknown, info: ErrorInfo): void {
    reportOnce(this.props.log, renderFailed, error, info, true);
  }

  override render(): ReactNode {
    const { children, fallback } = this.props;
    const { failure } = this.state;
    if (!failure) return children;
    const reset = (): void => this.setState({ failure: undefined });
    return typeof fallback === 'function' ? fallback({ ...failure, reset }) : fallback;
  }
}
