// Writes XML, for every service and tool.

const ENTITIES: Record<string, string> = {
  '<': '&lt;',
  '>': '&gt;',
  '&': '&amp;',
  '"': '&quot;',
  "'": '&apos;',
  '\n': '&#10;',
  '\r': '&#13;',
};

/** Characters that XML 1.0 cannot hold in any form. */
const FORBIDDEN = /[^\t\n\r\u0020-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;

export function escapeMarkup(text: string): string {
  return text.replace(/[<>&"'\n\r]/g, (character) => ENTITIES[character] ?? character);
}

/** Escapes text for an element or an attribute. What XML cannot hold becomes U+FFFD. */
export function escapeXml(text: string): string {
  return escapeMarkup(text).replace(FORBIDDEN, '\uFFFD');
}

export type Attributes = Record<string, string | number | undefined>;

/** ` name="value"` for each attribute that is defined. A bare tab would be read as a space. */
export function attributeText(attributes: Attributes): string {
  return Object.entries(attributes)
    .map(([name, value]) => (value === undefined ? '' : ` ${name}="${escapeXml(`${value}`)}"`))
    .join('')
    .replaceAll('\t', '&#9;');
}

/** `content` is XML already. Without any, the element is one tag. */
export function xmlElement(name: string, attributes: Attributes = {}, content?: string): string {
  const start = `<${name}${attributeText(attributes)}`;
  return content === undefined ? `${start}/>` : `${start}>${content}</${name}>`;
}

export function xmlDeclaration(encoding = 'UTF-8'): string {
  return `<?xml${attributeText({ version: '1.0', encoding: encoding || undefined })}?>`;
}
