import {
  DataSet,
  generateUid,
  readDataSet,
  SopClass,
  Tag,
  WellKnownInstance,
  writeDataSet,
} from '@gantry/dicom';
import { connect } from '@gantry/dimse';
import type { SiteClient } from '../support/index.ts';
import { EXPLICIT, uidOf } from './images.ts';

/** A device that takes its reports on the association of its request. */
export const committer = {
  aeTitle: 'COMMITTER',
  storage: { commitmentReport: 'SameAssociationOnly' },
};

/** Asks, and returns the association, which is still open. */
export async function requestCommitment(site: SiteClient, dataSet: DataSet, handlers = {}) {
  const abstractSyntax = SopClass.StorageCommitmentPushModel;
  const association = await connect({
    ...{ ...site.endpoints.storage, callingAeTitle: committer.aeTitle, calledAeTitle: 'GANTRY' },
    contexts: [{ abstractSyntax, transferSyntaxes: [EXPLICIT] }],
    handlers,
  });
  const item = {
    ReferencedSOPClassUID: dataSet.string(Tag.SOPClassUID),
    ReferencedSOPInstanceUID: uidOf(dataSet),
  };
  await association.nAction(association.context(abstractSyntax), {
    sopInstanceUid: WellKnownInstance.StorageCommitmentPushModelInstance,
    actionTypeId: 1,
    data: writeDataSet(
      DataSet.of({ TransactionUID: generateUid(), ReferencedSOPSequence: [item] }),
    ),
  });
  return association;
}

/** Whether the archive commits the image. */
export async function commits(site: SiteClient, dataSet: DataSet) {
  let reported: (report: DataSet) => void;
  const report = new Promise<DataSet>((resolve) => {
    reported = resolve;
  });
  const association = await requestCommitment(site, dataSet, {
    async nEventReport({ data, answered }) {
      const read = readDataSet(await data.bytes(), EXPLICIT);
      answered.then(() => reported(read));
      return { status: 0 };
    },
  });
  const committed = (await report).has(Tag.ReferencedSOPSequence);
  await association.release();
  return committed;
}
