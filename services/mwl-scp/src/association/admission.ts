import { SopClass } from '@gantry/dicom';
import {
  type AssociationRequest,
  type ContextDecision,
  ContextResult,
  chooseTransferSyntax,
  type ProposedContext,
  Reject,
  type Rejection,
} from '@gantry/dimse';
import type { Admission, Connection, DeviceRefusal, ServiceContext } from '@gantry/runtime';
import type { Device, Permission } from '@gantry/site';

const PERMISSIONS = new Map<string, Permission>([
  [SopClass.ModalityWorklistInformationModelFind, 'Worklist'],
  [SopClass.ModalityPerformedProcedureStep, 'MPPS'],
]);

export function decideContext(device: Device, context: ProposedContext): ContextDecision {
  if (context.abstractSyntax === SopClass.Verification) return chooseTransferSyntax(context);
  const permission = PERMISSIONS.get(context.abstractSyntax);
  if (!permission) return { refused: ContextResult.AbstractSyntaxNotSupported };
  if (!device.allow.includes(permission)) return { refused: ContextResult.UserRejection };
  const decision = chooseTransferSyntax(context);
  return 'refused' in decision ? decision : { ...decision, roles: { scu: true, scp: false } };
}

export function rejectionOf({ reason, transient }: DeviceRefusal): Rejection {
  if (transient) return Reject.LocalLimitExceeded;
  if (reason === 'called-ae-title') return Reject.CalledAeTitleNotRecognized;
  const unknown = ['unknown-caller', 'blank-caller', 'source-address'].includes(reason);
  return unknown ? Reject.CallingAeTitleNotRecognized : Reject.NoReason;
}

/** Decides on an association, and records each refusal for the device's status. */
export function admit(
  { site, devices }: Pick<ServiceContext, 'site' | 'devices'>,
  connection: Connection,
  { callingAeTitle, calledAeTitle, contexts }: AssociationRequest,
): Admission {
  const refuse = (reason: string, message: string) => {
    devices.refuse(connection, callingAeTitle, { reason, message });
    return { refusal: { reason, message } };
  };
  const { aeTitle } = site.current.spec.worklist;
  if (calledAeTitle !== aeTitle) {
    const called = JSON.stringify(calledAeTitle);
    return refuse('called-ae-title', `the device called ${called}, but this port is ${aeTitle}`);
  }
  const admission = devices.admit(connection, callingAeTitle);
  if (admission.refusal) return admission;
  const { device } = admission;
  const wanted = new Set(
    contexts.flatMap(({ abstractSyntax }) => PERMISSIONS.get(abstractSyntax) ?? []),
  );
  const denied = [...wanted].filter((permission) => !device.allow.includes(permission));
  if (denied.length > 0) {
    refuse('not-allowed', `ModalityAE ${device.name} does not allow ${denied.join(' or ')}`);
  } else if (contexts.every((context) => 'refused' in decideContext(device, context))) {
    refuse(
      'no-context',
      'this port serves only C-ECHO, worklist and MPPS, in uncompressed syntaxes',
    );
  }
  return admission;
}
