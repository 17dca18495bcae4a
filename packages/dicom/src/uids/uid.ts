export const IMPLEMENTATION_CLASS_UID = '2.25.163712904586412098731556830914427731942';
export const IMPLEMENTATION_VERSION_NAME = 'GANTRY_1';
export const APPLICATION_CONTEXT_NAME = '1.2.840.10008.3.1.1.1';

/** The UID of a UUID (PS3.5 annex B.2). */
export function uidFromUuid(uuid: string): string {
  return `2.25.${BigInt(`0x${uuid.replaceAll('-', '')}`)}`;
}

export function generateUid(): string {
  return uidFromUuid(crypto.randomUUID());
}

/** Whether the text meets PS3.5 section 9.1, which also forbids leading zeros. */
export function isValidUid(text: string): boolean {
  return text.length <= 64 && /^(0|[1-9]\d*)(\.(0|[1-9]\d*))+$/.test(text);
}

/** `CTImageStorage` becomes `CT Image Storage`. */
export function nameFromKeyword(keyword: string): string {
  return keyword
    .replace(/(?<=[a-z])(?=[A-Z\d])|(?<=[A-Z\d])(?=[A-Z][a-z])|(?<=JPEG)(?=.)/g, ' ')
    .replace(/X Ray/, 'X-Ray')
    .replace(/Multi Frame/, 'Multi-frame');
}
