/** A signature or timestamp cannot be made, read or accepted. */
export class SignatureError extends Error {
  override readonly name = 'SignatureError';
}
