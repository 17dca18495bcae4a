import { characterSetOf, type DataSet, DicomError, readDataSet, Tag } from '@gantry/dicom';
import { type IncomingRequest, StatusError } from '@gantry/dimse';

export interface Reading {
  /** The status for a data set that cannot be parsed. */
  malformedStatus: number;
  maxBytes: number;
  /** For text that comes without a Specific Character Set. */
  characterSet?: string;
}

/** The data set of a request. */
export async function readRequest(request: IncomingRequest, reading: Reading): Promise<DataSet> {
  const bytes = await request.data.bytes(reading.maxBytes);
  try {
    const limits = { maxInflatedBytes: reading.maxBytes };
    const dataSet = readDataSet(bytes, request.context.transferSyntax, { limits });
    if (reading.characterSet && !dataSet.text(Tag.SpecificCharacterSet)) {
      const characterSet = characterSetOf(reading.characterSet);
      for (const [element, owner] of [...dataSet.walk()]) {
        if (element.kind === 'value') owner.put({ ...element, characterSet });
      }
    }
    return dataSet;
  } catch (error) {
    if (error instanceof DicomError) throw new StatusError(reading.malformedStatus, error.message);
    throw error;
  }
}
