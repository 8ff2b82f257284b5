//! The policy that ships with the gateway. It is allow-only: a request passes if some grant covers it,
//! and several grants add up.

mod cause;
mod grant;
mod limit;
mod obligations;
mod reason;
mod rows;

use cba_policy_sdk::{Decision, Input, MEMBER_CAPABILITIES, RoleType, SubjectKind, export_policy};

use crate::grant::{Cover, Miss, Question};

/// How many grants an answer names, however many allow the request.
const MAX_NAMED_GRANTS: usize = 16;

export_policy!(decide);

pub fn decide(input: &Input) -> Decision {
    if input.resource.archive {
        // Never reusable: the answer depends on the method, and one rule may match every method.
        let refuse = |why| Decision::deny(why).caused_by(input, || cause::about_capability(input, "archive"));
        return archive_refusal(input).map_or_else(|| by_capability(input), refuse);
    }
    if is_account(input, RoleType::Csa) {
        return Decision::allow().because("a CSA passes every rule but the archive's").reusable(Decision::FOREVER);
    }
    by_capability(input).reusable(next_change(input))
}

fn is_account(input: &Input, role_type: RoleType) -> bool {
    input.subject.kind == SubjectKind::Account && input.subject.role_type == role_type
}

fn archive_refusal(input: &Input) -> Option<&'static str> {
    if !is_account(input, RoleType::User) {
        Some("the archive is for USER accounts only")
    } else if !matches!(input.request.method.as_str(), "GET" | "HEAD") {
        Some("the archive is read-only")
    } else {
        None
    }
}

fn by_capability(input: &Input) -> Decision {
    let (capability, now) = (&input.capability, input.request.time);
    if MEMBER_CAPABILITIES.contains(&capability.key.as_str()) {
        Decision::allow().because("every member of the firm holds this capability")
    } else if capability.from.is_some_and(|from| now < from) {
        Decision::deny(reason::about_capability(input, "is not valid yet"))
            .caused_by(input, || cause::about_capability(input, "capability_not_started").with("from", capability.from))
    } else if capability.until.is_some_and(|until| now >= until) {
        Decision::deny(reason::about_capability(input, "is no longer valid"))
            .caused_by(input, || cause::about_capability(input, "capability_ended").with("until", capability.until))
    } else {
        by_grants(input)
    }
}

fn by_grants(input: &Input) -> Decision {
    let question = Question::new(input);
    let mut covers = Vec::new();
    let mut nearest_miss = (Miss::Capability, None);
    for grant in &input.subject.grants {
        match question.ask(grant) {
            Ok(cover) => covers.push(cover),
            Err(miss) if miss > nearest_miss.0 => nearest_miss = (miss, Some(grant)),
            Err(_) => {}
        }
    }

    let whole = covers.iter().any(Cover::is_whole);
    if whole {
        covers.retain(Cover::is_whole);
    }
    let grants = nearest_first(&covers);
    let Some(first) = grants.first() else {
        let (miss, grant) = nearest_miss;
        let reason = reason::for_miss(input, miss, grant.map_or("", |grant| &grant.id));
        return Decision::deny(reason).caused_by(input, || cause::for_miss(input, miss, grant));
    };
    let decision = if whole {
        Decision::allow().because(reason::about_grant(input, first, &[]))
    } else if input.resource.applies_obligations {
        let reason = reason::about_grant(input, first, &[" for some rows or amounts"]);
        Decision::allow_where(obligations::conditions(&covers)).because(reason)
    } else {
        let why = " only for some rows or amounts, and the service applies no obligations here";
        let grant = input.subject.grants.iter().find(|grant| grant.id == *first);
        return Decision::deny(reason::about_grant(input, first, &[why]))
            .caused_by(input, || cause::about_grant(input, "only_in_part", grant));
    };
    Decision { grants, ..decision }
}

/// The ids of the grants whose scope is nearest to the resource.
fn nearest_first(covers: &[Cover]) -> Vec<String> {
    let mut nearest: Vec<&Cover> = Vec::new();
    for cover in covers {
        nearest.insert(nearest.partition_point(|other| other.distance <= cover.distance), cover);
        nearest.truncate(MAX_NAMED_GRANTS);
    }
    nearest.iter().map(|cover| cover.grant_id.to_owned()).collect()
}

/// The next second at which a grant or the capability starts or ends.
fn next_change(input: &Input) -> i64 {
    let of_grants = input.subject.grants.iter().flat_map(|grant| [grant.from, grant.until]);
    let moments = of_grants.chain([input.capability.from, input.capability.until]).flatten();
    moments.filter(|moment| *moment > input.request.time).fold(Decision::FOREVER, i64::min)
}
