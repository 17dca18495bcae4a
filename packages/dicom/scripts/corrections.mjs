// Where dcmjs's dictionary lags behind PS3.6.
const replaced = [
  ['(0002,0026)', 'UR', '1', 'SourcePresentationAddress'],
  ['(0002,0027)', 'UR', '1', 'SendingPresentationAddress'],
  ['(0002,0028)', 'UR', '1', 'ReceivingPresentationAddress'],
  ['(0002,0031)', 'OB', '1', 'RTVMetaInformationVersion'],
  ['(0002,0032)', 'UI', '1', 'RTVCommunicationSOPClassUID'],
  ['(0002,0033)', 'UI', '1', 'RTVCommunicationSOPInstanceUID'],
  ['(0002,0035)', 'OB', '1', 'RTVSourceIdentifier'],
  ['(0002,0036)', 'OB', '1', 'RTVFlowIdentifier'],
  ['(0002,0037)', 'UL', '1', 'RTVFlowRTPSamplingRate'],
  ['(0002,0038)', 'FD', '1', 'RTVFlowActualFrameDuration'],
  ['(0006,0001)', 'SQ', '1', 'CurrentFrameFunctionalGroupsSequence'],
  ['(0022,1642)', 'UL', '1', 'NumberOfBscansPerFrame'],
  ['(0040,A803)', 'UL', '1', 'NumberOfTableColumns'],
  ['(0066,0040)', 'OL', '1', 'LongPrimitivePointIndexList'],
  ['(0066,0041)', 'OL', '1', 'LongTrianglePointIndexList'],
  ['(0066,0042)', 'OL', '1', 'LongEdgePointIndexList'],
  ['(0066,0043)', 'OL', '1', 'LongVertexPointIndexList'],
  ['(0068,62F0)', 'SQ', '1', 'ViewOrientationModifierCodeSequence'],
  ['(0070,1305)', 'FD', '4', 'Plane'],
  ['(0070,1306)', 'FD', '3', 'PlaneNormal'],
  ['(0070,150C)', 'UL', '1', 'NumberOfVolumetricCurvePoints'],
  ['(0076,0034)', 'SQ', '1', 'ComponentTypeCodeSequence'],
  ['(2100,0140)', 'AE', '1', 'DestinationAE'],
  ['(2130,00A0)', 'SQ', '1', 'ProposedStudySequence'],
  ['(2130,00C0)', 'SQ', '1', 'OriginalImageSequence'],
  ['(300A,0088)', 'FL', '1', 'BeamDosePointDepth'],
  ['(300A,0089)', 'FL', '1', 'BeamDosePointEquivalentDepth'],
  ['(300A,008A)', 'FL', '1', 'BeamDosePointSSD'],
  ['(300A,0131)', 'FL', '1', 'AverageBeamDosePointSourceToExternalContourDistance'],
  ['(4010,1029)', 'LO', '1-n', 'ThreatDetectionAlgorithmAndVersion'],
];

const retired = `
  (0008,2229) (0010,1000) (0010,1090) (0018,9324) (0040,0300) (0040,0301) (0040,030E) (0040,4007)
  (0040,4020) (0040,A136) (0048,0200) (0048,0201) (0048,0202) (0066,0023) (0066,0024) (0066,0025)
  (0066,0029) (0070,1206) (3006,0044) (3006,0045) (3006,0049) (3006,00B9) (300A,000B) (300A,0082)
  (300A,008D) (300A,008E) (300A,008F) (300A,0632) (300A,0650)
`.match(/\S+/g);

/** The dictionary's entries with the corrections made. */
export function corrected(dictionary) {
  const entries = new Map(Object.values(dictionary).map((entry) => [entry.tag, entry]));
  for (const [tag, vr, vm, name] of replaced) entries.set(tag, { tag, vr, vm, name });
  const userData = [...entries.values()].filter(({ tag, name }) => {
    return name === 'UserData' && tag.startsWith('(0019,"GEMS_ACQU_01"');
  });
  for (const [index, entry] of userData.entries()) {
    entries.set(entry.tag, { ...entry, name: `UserData${index}` });
  }
  for (const tag of retired) {
    const entry = entries.get(tag);
    entries.set(tag, { ...entry, name: entry.name.replace(/^(RETIRED_)?/, 'RETIRED_') });
  }
  return entries.values();
}
