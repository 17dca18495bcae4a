import { once } from 'node:events';
import { createServer } from 'node:net';
import { DataSet, readDataSet, SopClass, writeDataSet } from '@gantry/dicom';
import { chooseTransferSyntax, connect, serveAssociation } from '@gantry/dimse';
import { EXPLICIT } from './fixtures.ts';

/** A storage SCP whose behaviour a test can change at any time. */
export async function startReceiver() {
  const receiver = {
    port: 0,
    takes: (_uid) => true,
    refusesClass: '',
    answer: (_request): number | Promise<number> => 0,
    received: [],
    associations: [],
    reset() {
      Object.assign(receiver, {
        takes: () => true,
        refusesClass: '',
        answer: () => 0,
        received: [],
        associations: [],
      });
    },
    async store(request) {
      const { transferSyntax } = request.context;
      const dataSet = readDataSet(await request.data.bytes(), transferSyntax);
      const status = await receiver.answer(request);
      const { sopInstanceUid: uid, command } = request;
      if (status === 0) receiver.received.push({ uid, dataSet, transferSyntax, command });
      return { status };
    },
    stop: () => server.close(),
  };
  const server = createServer((socket) =>
    serveAssociation(socket, {
      accept(request) {
        receiver.associations.push(request);
        return {
          context: (proposed) =>
            chooseTransferSyntax(
              proposed,
              (uid) => proposed.abstractSyntax !== receiver.refusesClass && receiver.takes(uid),
            ),
          handlers: { store: receiver.store },
        };
      },
    }),
  ).listen(0, '127.0.0.1');
  await once(server, 'listening');
  receiver.port = server.address().port;
  return receiver;
}

const classes = {
  find: SopClass.StudyRootQueryRetrieveInformationModelFind,
  move: SopClass.StudyRootQueryRetrieveInformationModelMove,
  get: SopClass.StudyRootQueryRetrieveInformationModelGet,
};

/** One C-FIND, C-MOVE or C-GET at study level. Returns every response. */
export async function ask(site, operation, keys, options = {}) {
  const {
    caller = 'VIEWER',
    sopClass = classes[operation],
    contexts = [],
    onResponse,
    store,
    ...rest
  } = options;
  const { host, port, aeTitle } = site.endpoints.storage;
  const association = await connect({
    ...{ host, port, callingAeTitle: caller, calledAeTitle: aeTitle, handlers: { store } },
    contexts: [{ abstractSyntax: sopClass, transferSyntaxes: [EXPLICIT] }, ...contexts],
  });
  try {
    const data = writeDataSet(DataSet.of({ QueryRetrieveLevel: 'STUDY', ...keys }));
    const request = { data, destination: 'RECEIVER', ...rest };
    const responses = [];
    for await (const response of association[operation](association.context(sopClass), request)) {
      const dataSet = response.data?.length ? readDataSet(response.data, EXPLICIT) : undefined;
      responses.push({ ...response, dataSet });
      onResponse?.(responses.at(-1));
    }
    return responses;
  } finally {
    await association.release();
  }
}

export type Receiver = Awaited<ReturnType<typeof startReceiver>>;
