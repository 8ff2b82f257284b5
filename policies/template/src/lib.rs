//! A CBA Gateway policy. Beside the primary policy it only restricts: allow whatever it has no opinion on.

use cba_policy_sdk::{Decision, Input, export_policy};

export_policy!(decide);

pub fn decide(input: &Input) -> Decision {
    let is_weekend = input.request.local_time.weekday >= 6;
    if input.request.method == "DELETE" && is_weekend {
        return Decision::deny("nothing is deleted at the weekend");
    }
    Decision::allow()
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_case_holds() {
        if let Err(failures) = cba_policy_sdk::cases::check(include_str!("../cases.json"), super::decide) {
            panic!("{failures}");
        }
    }
}
