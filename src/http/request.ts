import type { IncomingHttpHeaders } from 'node:http';
import type { Target } from './api.js';

/** The framework's own request, as far as responses and bodies read it. */
export interface Request extends Target {
  readonly headers: IncomingHttpHeaders;
}
