import { DataSet, readDataSet, Tag, TransferSyntax, writeDataSet } from '@gantry/dicom';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { correctedDataSet, stamp } from './corrections.ts';
import { patientOf, withPatient } from './patient-changes.ts';

const SYNTAX = TransferSyntax.ImplicitVRLittleEndian;
const rewritten = (dataSet) => readDataSet(writeDataSet(dataSet, SYNTAX), SYNTAX);
const received = (attributes = {}) =>
  rewritten(
    DataSet.of({
      SpecificCharacterSet: 'ISO_IR 100',
      PatientID: '1',
      PatientName: 'TEST^JÜRGEN',
      ...attributes,
    }),
  );
const correct = (dataSet, wanted) =>
  correctedDataSet(dataSet, stamp(withPatient(null, patientOf(dataSet), wanted), 'CORRECT'));

it('writes any new name without harm to the old one', () => {
  const names = fc.string({ unit: fc.constantFrom(...'AÄØЖ山😀'), minLength: 1 });
  fc.assert(
    fc.property(names, (name) => {
      const dataSet = rewritten(correct(received(), { name }));
      const former = dataSet
        .item(Tag.OriginalAttributesSequence)
        .item(Tag.ModifiedAttributesSequence);
      expect([dataSet.string(Tag.PatientName), former.string(Tag.PatientName)]).toEqual([
        name,
        'TEST^JÜRGEN',
      ]);
    }),
  );
});

it('has nothing left to correct once a rename is undone', () => {
  const patient = patientOf(received());
  const renamed = withPatient(null, patient, { name: 'OTHER' });
  expect(stamp(withPatient(renamed, patient, { name: patient.name }), 'CORRECT')).toBeNull();
});

it("leaves an object alone when, and only when, the correction would break the object's signature", () => {
  const signed = received({
    MACParametersSequence: [{ DataElementsSigned: [Tag.PatientID] }],
    DigitalSignaturesSequence: [{ MACIDNumber: 0 }],
  });
  expect(correct(signed, { id: '2' })).toBeUndefined();
  expect(correct(signed, { name: 'ТЕСТ' })).toBeUndefined();
  expect(correct(signed, { issuer: 'HIS' }).string(Tag.IssuerOfPatientID)).toBe('HIS');
});
