// One options object may serve both xmlResponses and xmlBody, so each accepts the options of the
// other and ignores them.
import { anything, type Check } from '../checks.js';

function unread(...names: string[]): Record<string, Check<unknown>> {
  return Object.fromEntries(names.map((name) => [name, anything]));
}

export const RESPONSE_ONLY_OPTIONS = unread(
  'choose',
  'errorRoot',
  'formatParam',
  'respectBrowserAccept',
  'strictAccept',
  'enabled',
  'transform',
);

export const BODY_ONLY_OPTIONS = unread('limit', 'inflate', 'verify', 'validate');
