// The parts of the input and the answer that this policy uses. The schemas are in policies/sdk/schema.

export const FOREVER: i64 = 7_258_118_400;

@json
export class Role {
  capabilities: string[] = [];
}

@json
export class Grant {
  id: string = "";
  roles: string[] = [];
  capabilities: string[] = [];
  @alias("from")
  start: i64 = 0;
  until: i64 = FOREVER;
}

@json
export class Subject {
  grants: Grant[] = [];
  roles: Map<string, Role> = new Map<string, Role>();
}

@json
export class Capability {
  key: string = "";
}

@json
export class Request {
  time: i64 = 0;
}

@json
export class Input {
  subject: Subject = new Subject();
  capability: Capability = new Capability();
  request: Request = new Request();
}

@json
export class Decision {
  allow: bool = true;
  reason: string | null = null;
  reusableUntil: i64 = FOREVER;
}
