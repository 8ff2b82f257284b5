//! A firm's way from being created to having people at work, with each gap linked to its fix.

use askama::Template;
use cba_directory::{
    Result,
    access::{attention::FirmSetup, routes::MEMBERS_TABLE},
    people::firms::Firm,
};
use cba_web::{
    kit::{Html, Link, SignedInVisit, Tone, html},
    say,
};

use super::service;
use crate::console::{Finding, attention::Concern, labels};

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Done,
    /// Nobody can work until it is closed.
    Gap,
    /// Work can go on, for some.
    Partial,
    /// It follows from an earlier step.
    Waiting,
}

impl State {
    fn tone(self) -> Tone {
        match self {
            Self::Done => Tone::Good,
            Self::Gap => Tone::Bad,
            Self::Partial => Tone::Warning,
            Self::Waiting => Tone::Plain,
        }
    }

    fn icon(self) -> &'static str {
        match self {
            Self::Done => "check",
            Self::Gap | Self::Partial => "alert",
            Self::Waiting => "clock",
        }
    }

    fn label(self) -> &'static str {
        match self {
            Self::Done => "checklist-done",
            Self::Gap => "checklist-gap",
            Self::Partial => "checklist-partial",
            Self::Waiting => "checklist-waiting",
        }
    }
}

struct Step {
    title: String,
    state: State,
    finding: String,
    fixes: Html,
}

#[derive(Template)]
#[template(path = "checklist.html")]
struct Checklist<'a> {
    visit: &'a SignedInVisit,
    steps: Vec<Step>,
}

/// A step's state, what was found, and the ways to mend it.
type Verdict = (State, String, Vec<Link>);

struct Inspection<'a> {
    visit: &'a SignedInVisit,
    firm: &'a Firm,
    setup: FirmSetup,
}

pub async fn card(visit: &SignedInVisit, firm: &Firm, findings: &[Finding]) -> Result<Html> {
    let inspection = Inspection { visit, firm, setup: visit.directory.firm_setup(&visit.actor, firm.id).await? };
    let verdicts = [
        ("checklist-active", inspection.activity()),
        ("checklist-service", inspection.service(findings)),
        ("checklist-table", inspection.table()),
        ("checklist-group", inspection.groups()),
        ("checklist-people", inspection.people()),
        ("checklist-roles", inspection.roles()),
        ("checklist-mapping", inspection.mapping()),
        ("checklist-work", inspection.work()),
    ];
    let steps = verdicts.map(|(title, (state, finding, fixes))| Step {
        title: visit.say(title),
        state,
        finding,
        fixes: html::several(fixes.into_iter().map(Html::from)),
    });
    let done = steps.iter().filter(|step| step.state == State::Done).count();
    let title = say!(visit, "checklist-title", done = done, all = steps.len());
    Ok(visit.card(title, None, Html::render(&Checklist { visit, steps: steps.into() })))
}

impl Inspection<'_> {
    fn link(&self, label: &'static str, path: &str) -> Link {
        self.visit.link(label, format!("/firms/{}{path}", self.firm.id))
    }

    /// A CGA is told whom to ask.
    fn for_csa(&self, state: State, finding: String, fixes: Vec<Link>) -> Verdict {
        if self.visit.actor.is_csa() {
            return (state, finding, fixes);
        }
        (state, format!("{finding} {}", self.visit.say("checklist-ask-csa")), Vec::new())
    }

    fn plain(&self, state: State, finding: &'static str) -> Verdict {
        (state, self.visit.say(finding), Vec::new())
    }

    fn activity(&self) -> Verdict {
        let visit = self.visit;
        if self.firm.active {
            let created = say!(visit, "checklist-created", time = visit.time_text(self.firm.created_at));
            return (State::Done, created, Vec::new());
        }
        self.for_csa(State::Gap, visit.say("checklist-inactive"), vec![self.link("users-activate", "/activity")])
    }

    fn service(&self, findings: &[Finding]) -> Verdict {
        let (visit, edit) = (self.visit, |label| self.link(label, "/edit#place-upstreams"));
        let answering = findings.iter().filter(|(_, outcome)| outcome.is_ok()).count();
        let (state, finding) = match findings.iter().find_map(|(_, outcome)| outcome.err()) {
            _ if findings.is_empty() => {
                return self.for_csa(State::Gap, visit.say("firms-no-upstreams"), vec![edit("checklist-add-address")]);
            }
            None => return self.plain(State::Done, "checklist-answers"),
            Some(fault) if answering == 0 => (State::Gap, service::cause(visit, fault)),
            Some(_) => (State::Partial, say!(visit, "checklist-partly-answers", up = answering, all = findings.len())),
        };
        let (state, finding, mut fixes) = self.for_csa(state, finding, vec![edit("checklist-change-address")]);
        fixes.push(self.link("checklist-check-again", ""));
        (state, finding, fixes)
    }

    fn table(&self) -> Verdict {
        let (visit, choose) = (self.visit, self.link("checklist-choose-table", "/edit#place-routeTable"));
        let Some(name) = &self.firm.route_table else {
            let fixes = vec![choose, visit.link("checklist-apply-catalog", "/catalogs")];
            return self.for_csa(State::Gap, visit.say("firms-no-table"), fixes);
        };
        let title = labels::catalog_title(visit, name);
        if self.setup.has_rules {
            return (State::Done, say!(visit, "checklist-table-named", name = title), Vec::new());
        }
        let fixes = vec![visit.link("routes-new-rule", format!("/route-tables/{name}/rule")), choose];
        self.for_csa(State::Gap, say!(visit, "checklist-table-empty", name = title), fixes)
    }

    fn groups(&self) -> Verdict {
        let (visit, groups) = (self.visit, &self.setup.groups);
        let active: Vec<_> = groups.iter().filter(|group| group.active).map(|group| group.name.clone()).collect();
        let add = self.link("checklist-add-to-group", "/groups");
        match groups.first() {
            _ if !active.is_empty() => {
                (State::Done, say!(visit, "checklist-groups", names = labels::listed(visit, active, 3)), Vec::new())
            }
            Some(group) => {
                let open = visit.link("checklist-open-group", format!("/groups/{}/edit", group.id));
                self.for_csa(State::Gap, say!(visit, "checklist-group-inactive", name = group.name), vec![open, add])
            }
            None => self.for_csa(State::Gap, visit.say("checklist-no-group"), vec![add]),
        }
    }

    fn people(&self) -> Verdict {
        let visit = self.visit;
        let Some(group) = self.setup.groups.iter().find(|group| group.active) else {
            return self.plain(State::Waiting, "checklist-after-group");
        };
        if self.setup.people > 0 {
            return (State::Done, say!(visit, "checklist-people-count", count = self.setup.people), Vec::new());
        }
        let fixes = vec![
            visit.link("users-new", format!("/users/new?groupId={}", group.id)),
            visit.link("checklist-add-existing", format!("/groups/{}/members/add", group.id)),
            visit.link("import-title", "/import"),
        ];
        (State::Gap, visit.say("checklist-no-people"), fixes)
    }

    fn roles(&self) -> Verdict {
        let FirmSetup { people, without_role, .. } = self.setup;
        match self.firm.route_table.as_deref() {
            Some(MEMBERS_TABLE) => self.plain(State::Done, "checklist-roles-unneeded"),
            table if table.is_none() || people == 0 || !self.firm.active => {
                self.plain(State::Waiting, "checklist-after-earlier")
            }
            _ if without_role == 0 => self.plain(State::Done, "checklist-all-have-roles"),
            _ => (
                if without_role == people { State::Gap } else { State::Partial },
                say!(self.visit, "checklist-without-role", count = without_role, all = people),
                vec![self.visit.link("checklist-give-roles", Concern::WithoutRole.address(Some(self.firm.id)))],
            ),
        }
    }

    fn mapping(&self) -> Verdict {
        match self.setup {
            FirmSetup { people: 0, .. } => self.plain(State::Waiting, "checklist-after-earlier"),
            FirmSetup { unmapped: 0, .. } => self.plain(State::Done, "checklist-all-mapped"),
            FirmSetup { unmapped, people, .. } => (
                State::Partial,
                say!(self.visit, "checklist-unmapped", count = unmapped, all = people),
                vec![self.link("checklist-map", "/mapping")],
            ),
        }
    }

    fn work(&self) -> Verdict {
        let visit = self.visit;
        if let Some(at) = self.setup.last_worked {
            return (State::Done, say!(visit, "checklist-worked", time = visit.time_text(at)), Vec::new());
        }
        if self.setup.people == 0 {
            return self.plain(State::Waiting, "checklist-after-earlier");
        }
        let finding = match &self.firm.url {
            Some(url) => say!(visit, "checklist-no-work-at", address = url),
            None => visit.say("checklist-no-work"),
        };
        let refusals = visit.link("checklist-refusals", format!("/decisions?firmId={}&allow=false", self.firm.id));
        (State::Waiting, finding, vec![refusals])
    }
}
