import { setMaxListeners } from 'node:events';
import type { Socket } from 'node:net';
import { ErrorCode, type Frame, FrameReader, frame, Hl7Error, splitBatch } from '@gantry/hl7';
import type { Connection, ConnectionHandler, LiveSite } from '@gantry/runtime';
import { batchAnswer } from './answers.ts';
import type { Intake } from './intake.ts';

const MIB = 1024 * 1024;

/** Resolves at the first of these events, when the socket closes, or when the signal fires. */
function next(socket: Socket, events: string[], signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const all = [...events, 'close'];
    const settle = () => {
      for (const event of all) socket.off(event, settle);
      signal?.removeEventListener('abort', settle);
      resolve();
    };
    for (const event of all) socket.on(event, settle);
    signal?.addEventListener('abort', settle);
  });
}

/**
 * Reads only as fast as messages are applied. There is no idle timeout, as a quiet link is
 * normal; when the service stops, the connection ends between two frames.
 */
async function* framesOf({ socket, draining }: Connection, reader: FrameReader) {
  while (!socket.destroyed) {
    const chunk: Buffer | null = socket.read();
    if (chunk) yield* reader.push(chunk);
    else if (socket.readableEnded) return;
    if (draining.aborted && reader.idle) return;
    if (!chunk) await next(socket, ['readable', 'end'], draining);
  }
}

function frameRefusal({ fault }: Frame, { overLimit }: Connection, site: LiveSite) {
  const { hl7, network } = site.current.spec;
  const texts = {
    oversized: `The frame is over the limit of ${hl7.maxFrameMiB} MiB (hl7.maxFrameMiB)`,
    unframed: 'Not MLLP: a frame starts with 0x0B and ends with 0x1C 0x0D',
    interrupted: 'The next frame began before this one had ended',
  };
  const busy = `Over the limit of ${network.maxConnections} connections (network.maxConnections)`;
  if (overLimit) return new Hl7Error(ErrorCode.Internal, busy);
  return (
    fault &&
    new Hl7Error(
      fault === 'oversized' ? ErrorCode.Internal : ErrorCode.SegmentSequence,
      texts[fault],
    )
  );
}

export function mllpHandler(intake: Intake, site: LiveSite): ConnectionHandler {
  /** Applies and answers the messages of a frame, in order. False if the connection must close. */
  async function serve(received: Frame, connection: Connection): Promise<boolean> {
    const { socket } = connection;
    const send = async (payload: Buffer) => {
      if (socket.writable && !socket.write(frame(payload))) await next(socket, ['drain']);
    };
    const refusal = frameRefusal(received, connection, site);
    const { messages, headers, declaredCount = messages.length } = splitBatch(received.bytes);
    const miscount = `BTS-1 counts ${declaredCount} messages, but the batch has ${messages.length}`;
    const warnings = declaredCount === messages.length ? [] : [miscount];
    const isEmpty = messages.length === 0 && headers.length === 0;
    const answers: Buffer[] = [];
    for (const bytes of isEmpty ? [received.bytes] : messages) {
      const acks = await intake.receive({ bytes, origin: connection, refusal, warnings });
      if (acks === 'close') return false;
      if (headers.length > 0) answers.push(...acks);
      else for (const ack of acks) await send(ack);
    }
    if (headers.length > 0) await send(batchAnswer(headers, answers));
    return !connection.overLimit;
  }

  return async (connection) => {
    setMaxListeners(0, connection.draining);
    const reader = new FrameReader(() => site.current.spec.hl7.maxFrameMiB * MIB);
    for await (const received of framesOf(connection, reader)) {
      if (!(await serve(received, connection))) return;
    }
  };
}
