// Separation of duties: whoever can set up a payment's receiver cannot also approve the payment.
// Grants add up, so two harmless ones can make such a pair without anybody having meant it.

import { Decision, Grant, Input, Role } from "./types";

/** Each capability, and the one whose holder may not use it. */
const CONFLICTS = new Map<string, string>()
  .set("supplier_invoices:approve", "parties:manage")
  .set("payroll:approve", "employees:manage")
  .set("payments:receive", "sales_orders:create");

export function decide(input: Input): Decision {
  const decision = new Decision();
  const wanted = input.capability.key;
  if (!CONFLICTS.has(wanted)) return decision;

  const conflicting = CONFLICTS.get(wanted);
  const now = input.request.time;
  const grants = input.subject.grants;
  for (let i = 0; i < grants.length; i++) {
    const grant = grants[i];
    if (now >= grant.until || !gives(grant, input.subject.roles, conflicting)) continue;
    if (now < grant.start) {
      decision.reusableUntil = min(decision.reusableUntil, grant.start);
      continue;
    }
    decision.allow = false;
    decision.reason = `${wanted} conflicts with ${conflicting}, which grant ${grant.id} gives`;
    decision.reusableUntil = grant.until;
    break;
  }
  return decision;
}

function gives(grant: Grant, roles: Map<string, Role>, key: string): bool {
  for (let i = 0; i < grant.roles.length; i++) {
    const role = grant.roles[i];
    if (roles.has(role) && lists(roles.get(role).capabilities, key)) return true;
  }
  return lists(grant.capabilities, key);
}

function lists(patterns: string[], key: string): bool {
  for (let i = 0; i < patterns.length; i++) {
    const pattern = patterns[i];
    if (pattern === key || pattern === "*:*") return true;
    if (pattern.endsWith(":*") && key.startsWith(pattern.slice(0, -1))) return true;
    if (pattern.startsWith("*:") && key.endsWith(pattern.slice(1))) return true;
  }
  return false;
}
