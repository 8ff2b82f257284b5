//! Checks every row of a batch, against the database and the other rows.

use std::collections::HashMap;

use super::{
    Authority, Batch, BatchReport, Candidate, RowFault, RowReport, RowStatus, RowValues, korids, places, report,
    warnings,
};
use crate::{
    Actor, Directory, FieldError, Language, Result, access::newcomers::Placement, base::fields::Faults,
    people::accounts::Draft, store::Conn,
};

impl Directory {
    pub(super) async fn check_batch(
        &self,
        conn: &mut Conn,
        actor: &Actor,
        authority: &Authority,
        batch: &Batch,
    ) -> Result<(BatchReport, Vec<(Draft, Placement)>)> {
        let lookup = self.lookup(conn, actor, &authority.groups, &batch.accounts()).await?;
        let (mut rows, mut checked, mut first_use) = (Vec::new(), Vec::new(), HashMap::new());
        let (mut korid_checker, mut unnarrowed) = (korids::Checker::new(&batch.firm_users), Vec::new());
        for (index, person) in batch.people.iter().enumerate() {
            let (account, position, mut faults) = (&person.account, index + 1, Faults::default());
            let mut draft = lookup.draft(account, &mut faults);
            let has_groups = !account.group_ids.is_empty() && faults.all.iter().all(|fault| fault.field != "groupIds");
            if let Some(typed) = person.korids.as_ref().filter(|_| has_groups) {
                let firms = lookup.firms_of(account);
                draft.korids = korid_checker.check(conn, position, typed, &firms, &mut faults).await?;
            }
            draft.check_against_others(conn, &mut faults).await?;
            for (field, value) in
                [("username", Some(&draft.username)), ("email", Some(&draft.email)), ("phone", draft.phone.as_ref())]
            {
                let Some(value) = value.filter(|value| !value.is_empty()) else { continue };
                let first = *first_use.entry((field, value.clone())).or_insert(position);
                if first != position {
                    faults.add(field, text!("same-as-position", value = value, position = first));
                }
            }
            let mut values = RowValues::of(&draft, lookup.group_names(account));
            let mut placement = Placement::default();
            if let Some(employer) = person.firm_id.and_then(|id| authority.employers.get(&id)) {
                placement = person.places.find(employer, &mut faults);
                let scope = places::check(conn, employer, &placement, self.now(), &mut faults).await?;
                values.describe(employer, &placement, scope, actor.language);
                unnarrowed.extend(person.line.filter(|_| places::is_unnarrowed(employer, &placement)));
            }
            rows.push(row_report(position, person, &draft, values, &faults, actor.language));
            checked.push((draft, placement));
        }
        let failed = rows.iter().filter(|row| row.status == RowStatus::Error).count();
        let warnings = batch.warnings.iter().cloned().chain(warnings::unnarrowed(&unnarrowed));
        let warnings = warnings.map(|warning| warning.render(actor.language)).collect();
        Ok((BatchReport { dry_run: false, created: 0, failed, rows, warnings }, checked))
    }
}

fn row_report(
    position: usize,
    person: &Candidate,
    draft: &Draft,
    values: RowValues,
    faults: &Faults,
    language: Language,
) -> RowReport {
    let Candidate { account: typed, line, faults: unreadable, .. } = person;
    // A cell that could not be read is empty from here on, which is no second fault.
    let others = faults.all.iter().filter(|fault| !unreadable.iter().any(|cell| cell.field == fault.field));
    let rendered =
        |fault: &FieldError| RowFault { field: fault.field.clone(), message: fault.message.render(language) };
    let errors: Vec<_> = unreadable.iter().chain(others).map(rendered).collect();
    let or_typed = |stored: &String, typed: &String| if stored.is_empty() { typed } else { stored }.clone();
    RowReport {
        position,
        line: *line,
        id: None,
        username: or_typed(&draft.username, &typed.username),
        email: or_typed(&draft.email, &typed.email),
        values,
        status: if errors.is_empty() { RowStatus::Valid } else { RowStatus::Error },
        message: (!errors.is_empty())
            .then(|| report::fault_message(position, &typed.username, *line, &errors, language)),
        errors,
        temporary_password: None,
    }
}
