import { lookupSopClass, SopClass } from '../uids/sop-classes.ts';
import type { Relationship, ValueType } from './model.ts';
import * as tables from './relationship-tables.ts';

export interface ReportKind {
  /** Such as `Enhanced SR`. */
  name: string;
  /** The relationships that it allows; any, if there is no table. */
  relationships?: string;
  /** Key object documents have no completion, verification or predecessors. */
  keyObject: boolean;
}

const KINDS: [uid: string, name: string, relationships: string][] = [
  [SopClass.BasicTextSRStorage, 'Basic Text SR', tables.BASIC_TEXT],
  [SopClass.EnhancedSRStorage, 'Enhanced SR', tables.ENHANCED],
  [SopClass.ComprehensiveSRStorage, 'Comprehensive SR', tables.COMPREHENSIVE],
  [SopClass.Comprehensive3DSRStorage, 'Comprehensive 3D SR', tables.COMPREHENSIVE_3D],
  [SopClass.KeyObjectSelectionDocumentStorage, 'Key Object Selection Document', tables.KEY_OBJECT],
  [SopClass.MammographyCADSRStorage, 'Mammography CAD SR', tables.MAMMOGRAPHY_CAD],
  [SopClass.ChestCADSRStorage, 'Chest CAD SR', tables.CHEST_CAD],
  [SopClass.ColonCADSRStorage, 'Colon CAD SR', tables.COLON_CAD],
  [SopClass.ProcedureLogStorage, 'Procedure Log', tables.PROCEDURE_LOG],
  [SopClass.XRayRadiationDoseSRStorage, 'X-Ray Radiation Dose SR', tables.X_RAY_DOSE],
  [
    SopClass.RadiopharmaceuticalRadiationDoseSRStorage,
    'Radiopharmaceutical Radiation Dose SR',
    tables.RADIOPHARMACEUTICAL_DOSE,
  ],
  [SopClass.PatientRadiationDoseSRStorage, 'Patient Radiation Dose SR', tables.PATIENT_DOSE],
  [
    SopClass.SpectaclePrescriptionReportStorage,
    'Spectacle Prescription Report',
    tables.SPECTACLE_PRESCRIPTION,
  ],
  [
    SopClass.MacularGridThicknessAndVolumeReportStorage,
    'Macular Grid Thickness and Volume Report',
    tables.MACULAR_GRID,
  ],
  [SopClass.ImplantationPlanSRStorage, 'Implantation Plan SR Document', tables.IMPLANTATION_PLAN],
  [SopClass.AcquisitionContextSRStorage, 'Acquisition Context SR', tables.ACQUISITION_CONTEXT],
  [SopClass.SimplifiedAdultEchoSRStorage, 'Simplified Adult Echo SR', tables.ADULT_ECHO],
  [
    SopClass.PlannedImagingAgentAdministrationSRStorage,
    'Planned Imaging Agent Administration SR',
    tables.PLANNED_AGENT,
  ],
  [
    SopClass.PerformedImagingAgentAdministrationSRStorage,
    'Performed Imaging Agent Administration SR',
    tables.PERFORMED_AGENT,
  ],
];

/** The kind of report of a SOP class, or undefined if its instances have no content tree. */
export function reportKindOf(sopClassUid: string): ReportKind | undefined {
  const keyObject = sopClassUid === SopClass.KeyObjectSelectionDocumentStorage;
  const [, name, relationships] = KINDS.find(([uid]) => uid === sopClassUid) ?? [];
  if (name) return { name, relationships, keyObject };
  const other = lookupSopClass(sopClassUid);
  if (!other?.keyword.endsWith('SRStorage')) return undefined;
  return { name: other.name.replace(/ Storage$/, ''), keyObject };
}

export function documentTitle({ name }: ReportKind): string {
  return /(Document|Report)$/.test(name) ? name : `${name} Document`;
}

const GROUPS: Partial<Record<string, string[]>> = {
  PLAIN: ['TEXT', 'CODE', 'DATETIME', 'DATE', 'TIME', 'UIDREF', 'PNAME'],
  OBJECT: ['COMPOSITE', 'IMAGE', 'WAVEFORM'],
  COORD: ['SCOORD', 'TCOORD'],
};

function lists(list: string, type: string): boolean {
  return list
    .split(' ')
    .some((word) => word === '*' || word === type || GROUPS[word]?.includes(type));
}

export function allowsRelationship(
  { relationships }: ReportKind,
  source: string,
  relationship: Relationship,
  target: ValueType,
): boolean {
  if (!relationships) return true;
  return relationships.split('\n').some((line) => {
    const [sources = '', name, targets = ''] = line.split(' | ');
    return name === relationship && lists(sources, source) && lists(targets, target);
  });
}
