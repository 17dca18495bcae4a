// The archive signs bytes that it must not change, so its signature has to suit them as they are.
import { createPrivateKey, X509Certificate } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { DataSet, readDicom, Tag, TransferSyntax, UTF8, writeDicom } from '@gantry/dicom';
import { sign, topLevel } from '@gantry/dicom/signature';
import { expect, it } from 'vitest';
import { bothTools } from './both-tools.ts';

const { pki, samples, codes } = await bothTools();
const { ExplicitVRLittleEndian: explicit, ImplicitVRLittleEndian: implicit } = TransferSyntax;
const credentials = {
  key: createPrivateKey(readFileSync(pki.path('rsa.key'))),
  certificate: new X509Certificate(readFileSync(pki.path('rsa.pem'))),
};

async function verdicts(object, transferSyntax = object.transferSyntax) {
  const dataSet = object.dataSet.clone();
  await sign(topLevel(dataSet), credentials, { ...object, algorithm: 'SHA256' });
  writeFileSync(pki.path('out.dcm'), writeDicom({ ...object, dataSet }, { transferSyntax }));
  return codes('+cf ca.pem +rg out.dcm');
}

it.each(['12  ', '    ', '1\0', '12\0\0', '123', '1 \0', ' 12 ', '1 \\2', '1\t2\0'])(
  'verifies over values padded as %j',
  async (text) => {
    const dataSet = new DataSet();
    for (const vr of 'AE AS CS DA DS DT IS LO LT PN SH ST TM UC UI UR UT OB'.split(' ')) {
      const tag = 0x00091000 + dataSet.size;
      dataSet.put({ kind: 'value', tag, vr, bytes: Buffer.from(text), characterSet: UTF8 });
    }
    expect(await verdicts({ dataSet, transferSyntax: explicit })).toEqual([0, 0]);
  },
);

it.each(['CT_small', 'examples_overlay', 'examples_palette', 'waveform_ecg', 'liver_1frame'])(
  'verifies on %s stored in implicit VR, sent in either',
  async (name) => {
    const file = readDicom(readFileSync(`${samples}/${name}.dcm`));
    const stored = readDicom(writeDicom(file, { transferSyntax: implicit }));
    expect(await verdicts(stored)).toEqual([0, 0]);
    expect(await verdicts(stored, explicit)).toEqual([0, 0]);
  },
);

it.each([0, 1])('verifies on ambiguous VRs with Pixel Representation %i', async (signed) => {
  const descriptor = [2, 0, 16];
  const table = { LUTDescriptor: descriptor, LUTData: [1, 2] };
  const dataSet = DataSet.of({
    PixelRepresentation: signed,
    SmallestImagePixelValue: 1,
    PixelPaddingValue: 1,
    RedPaletteColorLookupTableDescriptor: descriptor,
    ModalityLUTSequence: [table],
    VOILUTSequence: [table],
    RealWorldValueMappingSequence: [{ RealWorldValueFirstValueMapped: 1 }],
    IconImageSequence: [{ PixelRepresentation: 0, PixelData: Buffer.alloc(2) }],
  }).set(Tag.ContourData, Array(20_000).fill(1.25));
  const stored = readDicom(writeDicom({ dataSet, transferSyntax: implicit }));
  expect(await verdicts(stored, explicit)).toEqual([0, 0]);
  // In implicit VR, DCMTK takes a nested US or SS as US even when the pixels are signed.
  expect(await verdicts(stored)).toEqual([0, signed ? 101 : 0]);
});
