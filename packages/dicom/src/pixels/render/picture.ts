/** Eight bits for each sample, by pixel: grey, or red, green and blue. */
export interface Picture {
  width: number;
  height: number;
  channels: 1 | 3;
  samples: Uint8Array;
}

/** PS3.18 8.3.5.1.3: a region of the source, fitted into a box. A negative extent flips it. */
export interface Viewport {
  width: number;
  height: number;
  region?: { x: number; y: number; width?: number; height?: number };
  /** Leaves an image that is smaller than the box as it is. */
  shrinkOnly?: boolean;
}

/** For each target pixel on one axis, the source pixels that it covers. */
function spans(origin: number, extent: number, targetLength: number): [number, number][] {
  const step = Math.abs(extent) / targetLength;
  const covered = Array.from({ length: targetLength }, (_, index): [number, number] => {
    const first = Math.floor(origin + index * step);
    return [first, Math.max(first + 1, Math.floor(origin + (index + 1) * step))];
  });
  return extent < 0 ? covered.reverse() : covered;
}

function clip(origin: number, extent: number | undefined, length: number): [number, number] {
  const start = Math.min(Math.abs(origin), length - 1);
  const available = length - start;
  return [start, extent ? Math.sign(extent) * Math.min(Math.abs(extent), available) : available];
}

/** Scales by averaging, and keeps the aspect ratio. */
export function fit(picture: Picture, viewport: Viewport): Picture {
  const { region } = viewport;
  const [left, across] = clip(region?.x ?? 0, region?.width, picture.width);
  const [top, down] = clip(region?.y ?? 0, region?.height, picture.height);
  const scale = Math.min(
    viewport.width / Math.abs(across),
    viewport.height / Math.abs(down),
    viewport.shrinkOnly ? 1 : Number.POSITIVE_INFINITY,
  );
  const width = Math.max(1, Math.round(Math.abs(across) * scale));
  const height = Math.max(1, Math.round(Math.abs(down) * scale));
  const { channels } = picture;
  const samples = new Uint8Array(width * height * channels);
  const columns = spans(left, across, width);
  let at = 0;
  for (const rows of spans(top, down, height)) {
    for (const column of columns) {
      for (let channel = 0; channel < channels; channel++) {
        samples[at++] = average(picture, rows, column, channel);
      }
    }
  }
  return { width, height, channels, samples };
}

function average(
  { width, channels, samples }: Picture,
  [top, bottom]: [number, number],
  [left, right]: [number, number],
  channel: number,
): number {
  let sum = 0;
  for (let row = top; row < bottom; row++) {
    for (let column = left; column < right; column++) {
      sum += samples[(row * width + column) * channels + channel] ?? 0;
    }
  }
  return Math.round(sum / ((bottom - top) * (right - left)));
}
