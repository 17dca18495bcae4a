import { DataSet, TransferSyntax } from '@gantry/dicom';
import { hospitalSiteSpec } from '@gantry/site';
import { describe, expect, it } from 'vitest';
import { chooseCompression } from './compression.ts';

const dataSet = DataSet.of({
  ImageType: ['ORIGINAL', 'PRIMARY', 'AXIAL'],
  BodyPartExamined: 'HEAD',
  PhotometricInterpretation: 'MONOCHROME2',
  PixelData: Buffer.alloc(2),
});

function choose(...compression: object[]) {
  const image = {
    sopClassUid: '1.2.840.10008.5.1.4.1.1.2',
    sender: { callingAeTitle: 'CT01', calledAeTitle: 'GANTRY' },
    policy: hospitalSiteSpec.parse({ storage: { compression } }),
  };
  return chooseCompression(image, dataSet, TransferSyntax.ExplicitVRLittleEndian);
}

describe('a compression rule', () => {
  it.each([
    ['callingAeTitles', 'CT01', 'GANTRY'],
    ['calledAeTitles', 'GANTRY', 'CT01'],
    ['sopClasses', '1.2.840.10008.5.1.4.1.1.2', '1.2.840.10008.5.1.4.1.1.4'],
    ['photometricInterpretations', 'MONOCHROME2', 'RGB'],
    ['imageTypes', 'AXIAL', 'LOCALIZER'],
    ['bodyParts', 'HEAD', 'CHEST'],
  ])('selects and excludes by %s', (list, own, other) => {
    const applies = (rule: object) => choose({ codec: 'RLE', ...rule }) !== null;
    expect(applies({ when: { [list]: [other, own] } })).toBe(true);
    expect(applies({ when: { [list]: [other] } })).toBe(false);
    expect(applies({ unless: { [list]: [own] } })).toBe(false);
    expect(applies({ unless: { [list]: [other] } })).toBe(true);
  });

  it('decides if it is the first that matches', () => {
    const lossy = { codec: 'JPEGLossy', quality: 60, derivationDescription: 'For review' };
    expect(choose({ codec: 'None' }, lossy)).toBeNull();
    expect(choose({ codec: 'None', when: { bodyParts: ['CHEST'] } }, lossy)).toEqual({
      transferSyntaxUid: '1.2.840.10008.1.2.4.50',
      quality: 60,
      derivationDescription: 'For review',
    });
  });
});
