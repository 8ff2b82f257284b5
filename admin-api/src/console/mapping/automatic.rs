//! Automatic mapping, with its preview.

use cba_directory::{Kind, mapping::MatchStatus};
use cba_web::{
    cells,
    kit::{Desk, Outcome, Reply, Tone, html},
    say,
};

use super::{describe, frame};
use crate::console::firms::InFirm;

pub async fn preview(d: &Desk) -> Outcome {
    let firm = InFirm::administered(d).await?;
    let mut preview = match d.directory.map_automatically(&d.actor, firm.id, true).await {
        Err(error) if matches!(error.kind, Kind::Conflict | Kind::Unavailable) => {
            return frame(d, &firm).with(d.notice(Tone::Warning, error.detail.render(d.language))).show();
        }
        preview => preview?,
    };
    preview.rows.sort_by_key(|row| row.status as u8);
    let listed = d.paging().apply(preview.rows, |row| format!("{} {}", row.username, row.email))?;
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
            row.matched_by.map(|by| d.term("matched-by", by)),
            row.profile_id,
            html::badge(tone, d.term("match", row.status)),
        ]
    });
    let table =
        d.table(&["users-user", "mapping-firm-user", "mapping-matched-by", "mapping-profile", "ui-result"], rows);
    let fields = [
        d.output("about", "", d.say("mapping-automatic-lead")),
        d.output("rows", "", table.empty("mapping-all-done").paged(listed.total)),
    ];
    let submit = if preview.matched == 0 { String::new() } else { say!(d, "mapping-apply", count = preview.matched) };
    frame(d, &firm).with(d.form(submit, fields)).show()
}

pub async fn apply(d: &Desk) -> Outcome {
    let firm = InFirm::named(d).await?;
    d.directory.map_automatically(&d.actor, firm.id, false).await?;
    Reply::done(firm.at("/mapping/mapped"), "mapped")
}
