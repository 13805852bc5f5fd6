import type { Request } from "../job/request.js";

/** The same request, which one more signal can stop. */
export function alsoStoppedBy(request: Request, signal: AbortSignal | undefined): Request {
  const own = request.settings.signal;
  const either = own && signal ? AbortSignal.any([own, signal]) : (own ?? signal);
  return { ...request, settings: { ...request.settings, signal: either } };
}
