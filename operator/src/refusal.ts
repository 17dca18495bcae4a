/** Something that only a person can put right. It becomes a condition that says what to do. */
export class Refusal extends Error {
  override name = 'Refusal';
  readonly reason: string;

  constructor(reason: string, message: string) {
    super(message);
    this.reason = reason;
  }

  static nameTaken(kind: string, name: string): Refusal {
    const advice = 'delete it, or give the site another name';
    return new Refusal('NameTaken', `${kind} ${name} exists and is not this site's: ${advice}`);
  }
}
