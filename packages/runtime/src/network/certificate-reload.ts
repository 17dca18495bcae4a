import type { SecureContextOptions, Server } from 'node:tls';

/**
 * Gives each new connection the certificates in force, which are a new object after a reload. The
 * server must have been made with the present ones.
 */
export function followCertificates<Secure extends Server>(
  server: Secure,
  certificates: () => SecureContextOptions,
): Secure {
  let current = certificates();
  return server.prependListener('connection', () => {
    if (certificates() === current) return;
    current = certificates();
    server.setSecureContext(current);
  });
}
