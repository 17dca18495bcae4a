export { adoptMarkupEncoding } from './encoding.ts';
