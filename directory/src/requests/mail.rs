//! Tells people of a request and of its outcome. No answer waits for the mail, and a failure is only logged.

use uuid::Uuid;

use super::{AccessRequest, RequestStatus};
use crate::{
    Directory, Language, Result, Text,
    people::{
        accounts::{RoleType, Status},
        firms::Standing,
    },
    store::Sql,
};

const MAX_RECIPIENTS: usize = 20;

impl Directory {
    pub(super) fn mail_those_who_may_answer(&self, request: AccessRequest) {
        if self.can_send_mail() {
            let directory = self.clone();
            tokio::spawn(async move { directory.announce(&request).await.ok() });
        }
    }

    pub(super) fn mail_the_asker(&self, request: AccessRequest) {
        if self.can_send_mail() {
            let directory = self.clone();
            tokio::spawn(async move { directory.report_outcome(&request).await.ok() });
        }
    }

    async fn announce(&self, request: &AccessRequest) -> Result<()> {
        let (username, code, firm) = (&request.username, request.refusal_code, self.name_of_firm(request));
        let link =
            self.settings().console_url.as_ref().map(|url| format!("{}/requests/{code}", url.trim_end_matches('/')));
        let paragraphs = [
            Some(text!("request-mail-body", username = username, firm = firm)),
            request.note.as_ref().map(|note| text!("request-mail-note", note = note)),
            Some(match link {
                Some(link) => text!("request-mail-link", link = link),
                None => text!("request-mail-code", code = code),
            }),
        ];
        let subject = text!("request-mail-subject", username = username, firm = firm);
        self.send_to(&self.answerers_of(request).await?, &subject, &paragraphs, self.settings().language).await;
        Ok(())
    }

    async fn report_outcome(&self, request: &AccessRequest) -> Result<()> {
        let (firm, path) = (self.name_of_firm(request), &request.path);
        let (subject, body) = if request.status == RequestStatus::Granted {
            (text!("granted-mail-subject"), text!("granted-mail-body", firm = firm, path = path))
        } else {
            (text!("declined-mail-subject"), text!("declined-mail-body", firm = firm, path = path))
        };
        let link = format!("{}/auth/access/{}", self.hosts().sign_in_url(), request.refusal_code);
        let paragraphs = [
            Some(body),
            request.reply.as_ref().map(|reply| text!("outcome-mail-reply", reply = reply)),
            Some(text!("outcome-mail-link", link = link)),
        ];
        let asker = reachable().push(" AND u.acc_id = ?", request.user_id);
        let asker: Vec<(Uuid, String)> = asker.all(&mut self.read().await?).await?;
        self.send_to(&asker, &subject, &paragraphs, request.language.0).await;
        Ok(())
    }

    /// The firm's own people who could give the access, and the asker's group administrators. The cluster's
    /// administrators hear of it only when there is nobody else.
    async fn answerers_of(&self, request: &AccessRequest) -> Result<Vec<(Uuid, String)>> {
        let others = |role_type: RoleType| {
            reachable().push(" AND u.role_type = ?", role_type).push(" AND u.acc_id <> ?", request.user_id)
        };
        let in_firm = |role_type| {
            others(role_type).push(" AND u.acc_id IN (SELECT acc_id FROM cba_reach WHERE firid = ?)", request.firm_id)
        };
        let over_the_asker = " AND u.acc_id IN (SELECT own.acc_id FROM cba_memberships own
            JOIN cba_user_groups theirs ON theirs.group_id = own.group_id WHERE theirs.acc_id = ?)";
        let group_admins = in_firm(RoleType::Cga).push(over_the_asker, request.user_id);
        let mut answerers: Vec<(Uuid, String)> = group_admins.all(&mut self.read().await?).await?;
        let colleagues: Vec<(Uuid, String)> = in_firm(RoleType::User).all(&mut self.read().await?).await?;
        for (id, email) in colleagues {
            let standing = self.principal(id, request.firm_id).await?.map(Standing::Member);
            if standing.is_some_and(|standing| self.may_answer(&standing, request.need())) {
                answerers.push((id, email));
            }
        }
        if answerers.is_empty() {
            answerers = others(RoleType::Csa).all(&mut self.read().await?).await?;
        }
        answerers.truncate(MAX_RECIPIENTS);
        Ok(answerers)
    }

    /// A message for each, so that none learns another's address.
    async fn send_to(
        &self,
        people: &[(Uuid, String)],
        subject: &Text,
        paragraphs: &[Option<Text>],
        language: Language,
    ) {
        let Some(mailer) = &self.0.mailer else { return };
        let body: Vec<_> = paragraphs.iter().flatten().map(|paragraph| paragraph.render(language)).collect();
        for (_, email) in people {
            mailer.send(email, subject.render(language), body.join("\n\n")).await.ok();
        }
    }

    fn name_of_firm(&self, request: &AccessRequest) -> String {
        self.cluster().firms.get(&request.firm_id).map(|firm| firm.record.name.clone()).unwrap_or_default()
    }
}

/// The accounts that are in use and have an address.
fn reachable() -> Sql {
    sql!(
        "SELECT u.acc_id, u.email FROM cba_users u WHERE u.status IN ($1, $2) AND u.email LIKE '%@%'",
        Status::Active,
        Status::Locked
    )
}
