//! Automatic mapping, with its preview.

use cba_directory::{Kind, people::mapping::MatchStatus};
use cba_web::{
    cells,
    kit::{Outcome, Reply, SignedInVisit, Tone, html},
    say,
};

use super::{describe, frame};
use crate::console::firms::InFirm;

pub async fn preview(visit: &SignedInVisit) -> Outcome {
    let firm = InFirm::administered(visit).await?;
    let mut preview = match visit.directory.map_automatically(&visit.actor, firm.id, true).await {
        Err(error) if matches!(error.kind, Kind::Conflict | Kind::Unavailable) => {
            return frame(visit, &firm).with(visit.notice(Tone::Warning, error.detail.render(visit.language))).show();
        }
        preview => preview?,
    };
    preview.rows.sort_by_key(|row| row.status as u8);
    let listed = visit.paging().apply(preview.rows, |row| format!("{} {}", row.username, row.email))?;
    let rows = listed.items.iter().map(|row| {
        let tone = match row.status {
            MatchStatus::Matched => Tone::Good,
            MatchStatus::Ambiguous | MatchStatus::Taken => Tone::Warning,
            MatchStatus::Unmatched => Tone::Plain,
        };
        let candidates = row.candidates.iter().take(5).map(describe).map(|user| html::titled(user.label, user.detail));
        cells![
            html::titled(&row.username, &row.email),
            html::lines(candidates),
            row.matched_by.map(|by| visit.term("matched-by", by)),
            row.profile_id,
            html::badge(tone, visit.term("match", row.status)),
        ]
    });
    let table =
        visit.table(&["users-user", "mapping-firm-user", "mapping-matched-by", "mapping-profile", "ui-result"], rows);
    let fields = [
        visit.output("about", "", visit.say("mapping-automatic-lead")),
        visit.output("rows", "", table.empty("mapping-all-done").paged(listed.total)),
    ];
    let submit =
        if preview.matched == 0 { String::new() } else { say!(visit, "mapping-apply", count = preview.matched) };
    frame(visit, &firm).with(visit.form(submit, fields)).show()
}

pub async fn apply(visit: &SignedInVisit) -> Outcome {
    let firm = InFirm::named(visit).await?;
    visit.directory.map_automatically(&visit.actor, firm.id, false).await?;
    Reply::done(firm.at("/mapping/mapped"), "mapped")
}
