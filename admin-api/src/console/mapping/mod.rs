//! Which of a firm's own users each account is.

mod automatic;
mod profiles;
mod several;

use cba_directory::{
    Kind, Result,
    people::mapping::{FirmUser, MappingPatch},
};
use cba_web::{
    cells,
    kit::{Choice, Field, Html, Outcome, Page, Reply, Screen, SignedInVisit, Tone, html},
    say, screens,
};

use super::{
    editing::{Record, editor, version},
    firms::InFirm,
    labels,
    pickers::Source,
};

pub fn screens() -> Vec<Screen> {
    screens!(SignedInVisit:
        "/firms/{firm}/mapping" => unmapped, pair;
        "/firms/{firm}/mapping/mapped" => mapped;
        "/firms/{firm}/mapping/several" => several::form, several::save;
        "/firms/{firm}/mapping/automatic" => automatic::preview, automatic::apply;
        "/firms/{firm}/mapping/profiles" => profiles::form, profiles::save;
        "/firms/{firm}/mapping/{user}" => edit_form, save;
    )
}

fn frame(visit: &SignedInVisit, firm: &InFirm) -> Page {
    let views = [
        ("mapping-unmapped-title", ""),
        ("mapping-several", "/several"),
        ("mapping-automatic", "/automatic"),
        ("mapping-mapped", "/mapped"),
        ("mapping-profiles", "/profiles"),
    ];
    firm.page(visit).with(visit.views(views.map(|(label, path)| visit.link(label, firm.at(format!("/mapping{path}"))))))
}

fn describe(user: &FirmUser) -> Choice {
    let name = user.username.clone().unwrap_or_else(|| user.korid.to_string());
    let details = [Some(format!("#{}", user.korid)), user.email.clone()];
    Choice::new(user.korid, name).detail(details.into_iter().flatten().collect::<Vec<_>>().join(" · "))
}

/// The firm's unmapped users; or, when its database cannot be read, a field for the number, and the reason.
async fn firm_users<'a>(visit: &'a SignedInVisit, firm: &InFirm) -> Result<(Field<'a>, Html)> {
    let why_not = match visit.directory.unmapped(&visit.actor, firm.id, &visit.picker_paging("korid")).await {
        Ok(cba_directory::people::mapping::Unmapped { firm_users: Some(users), .. }) => {
            let (choices, unlisted) =
                (users.items.iter().map(describe).collect(), users.total - users.items.len() as i64);
            return Ok((
                visit.radios("korid", "mapping-firm-users", []).searchable(choices, unlisted),
                Html::default(),
            ));
        }
        Ok(_) => visit.notice(Tone::Plain, "mapping-no-database"),
        Err(error) if error.kind == Kind::Unavailable => {
            visit.notice(Tone::Warning, error.detail.render(visit.language))
        }
        Err(error) => return Err(error),
    };
    Ok((visit.number("korid", "mapping-korid").hint("mapping-korid-hint").required(), why_not))
}

async fn unmapped(visit: &SignedInVisit) -> Outcome {
    let firm = InFirm::administered(visit).await?;
    let accounts = Source::Unmapped(firm.id).pick(visit, visit.radios("userId", "mapping-accounts", [])).await?;
    let (users, notice) = firm_users(visit, &firm).await?;
    let fields = [
        visit.output("about", "", html::quiet(visit.say("mapping-lead"))),
        accounts.half(),
        users.half(),
        visit.number("profileId", "mapping-profile").hint("mapping-profile-kept").half(),
    ];
    frame(visit, &firm).with(notice).with(html::group("wide", [visit.form("mapping-pair", fields).into()])).show()
}

async fn pair(visit: &SignedInVisit) -> Outcome {
    let (firm, account) = (InFirm::named(visit).await?, visit.posted.require("userId")?);
    let patch = MappingPatch {
        korid: Some(Some(visit.posted.require("korid")?)),
        profile_id: visit.posted.parse("profileId")?.map(Some),
    };
    let editor = several::while_unmapped(visit, firm.id, vec![account]);
    visit.directory.map_account(&editor, firm.id, account, patch).await?;
    Reply::done(firm.at("/mapping"), "mapped")
}

async fn mapped(visit: &SignedInVisit) -> Outcome {
    let firm = InFirm::named(visit).await?;
    let mappings = visit.directory.mappings(&visit.actor, firm.id, &visit.paging()).await?;
    let (profiles, model) =
        (visit.directory.profiles(&visit.actor, firm.id).await?, visit.directory.firm_model(firm.id).await?);
    let rows = mappings.items.iter().map(|mapping| {
        let role = mapping.profile_id.and_then(|id| model.role(profiles.get(&id)?));
        let role = role.map(|role| html::badge(Tone::Accent, role.definition.label(visit.language)));
        cells![
            html::titled(labels::username(visit, mapping.user_id, &mapping.username), ""),
            mapping.korid,
            html::several([mapping.profile_id.into(), role.into()]),
            visit.link("ui-edit", firm.at(format!("/mapping/{}", mapping.user_id))),
        ]
    });
    let table = visit.table(&["users-user", "mapping-korid", "mapping-profile", ""], rows).empty("mapping-none");
    frame(visit, &firm).with(visit.filters("users-search", [])).with(table.paged(mappings.total)).show()
}

async fn edit_form(visit: &SignedInVisit) -> Outcome {
    let firm = InFirm::named(visit).await?;
    let mapping = visit.directory.mapping(&visit.actor, firm.id, visit.parameter("user")?).await?;
    let fields = [
        visit.number("korid", "mapping-korid").value(mapping.korid).hint("mapping-clear-hint").half(),
        visit.number("profileId", "mapping-profile").value(mapping.profile_id).hint("mapping-profile-hint").half(),
    ];
    visit
        .form("ui-save", fields)
        .editing(version(&mapping))
        .page(say!(visit, "mapping-of", name = mapping.username, firm = firm.name), firm.at("/mapping/mapped"))
}

async fn save(visit: &SignedInVisit) -> Outcome {
    let firm = InFirm::named(visit).await?;
    let patch =
        MappingPatch { korid: Some(visit.posted.parse("korid")?), profile_id: Some(visit.posted.parse("profileId")?) };
    let account = visit.parameter("user")?;
    visit.directory.map_account(&editor(visit, Record::Mapping(firm.id, account)), firm.id, account, patch).await?;
    Reply::done(firm.at("/mapping/mapped"), "saved")
}
