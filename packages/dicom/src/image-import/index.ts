export { readBmp } from './bmp.ts';
export { type ImportOptions, importImage } from './import.ts';
export { type JpegOptions, readJpeg } from './jpeg.ts';
export { ImageImportError, type Picture } from './picture.ts';
export { readPng } from './png.ts';
export type { TargetName } from './targets.ts';
