import type { FastifyReply } from 'fastify';
import { HttpError } from './errors.ts';

const WINDOW_SECONDS = 60;

/** A budget for each client in fixed windows, announced in the IETF RateLimit headers. */
export class RateLimiter {
  private readonly used = new Map<string, number>();
  private windowEnd = 0;

  take(client: string, limit: number, reply: FastifyReply): void {
    const now = Date.now();
    if (now >= this.windowEnd) {
      this.used.clear();
      this.windowEnd = now + WINDOW_SECONDS * 1000;
    }
    const used = (this.used.get(client) ?? 0) + 1;
    this.used.set(client, used);
    const reset = Math.ceil((this.windowEnd - now) / 1000);
    reply.header('ratelimit-policy', `"client";q=${limit};w=${WINDOW_SECONDS}`);
    reply.header('ratelimit', `"client";r=${Math.max(0, limit - used)};t=${reset}`);
    if (used <= limit) return;
    reply.header('retry-after', reset);
    throw new HttpError(429, `over spec.http.requestsPerMinute (${limit}); retry in ${reset} s`);
  }
}
