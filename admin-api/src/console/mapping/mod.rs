//! Which of a firm's own users each account is.

mod automatic;
mod profiles;

use cba_directory::{
    Kind, Result,
    mapping::{FirmUser, MappingPatch},
};
use cba_web::{
    cells,
    kit::{Choice, Desk, Field, Html, Outcome, Page, Reply, Screen, Tone, html},
    say, screens,
};

use super::{firms::InFirm, pickers::Source};

pub fn screens() -> Vec<Screen> {
    screens!(Desk:
        "/firms/{firm}/mapping" => unmapped, pair;
        "/firms/{firm}/mapping/mapped" => mapped;
        "/firms/{firm}/mapping/automatic" => automatic::preview, automatic::apply;
        "/firms/{firm}/mapping/profiles" => profiles::form, profiles::save;
        "/firms/{firm}/mapping/{user}" => edit_form, save;
    )
}

fn frame(d: &Desk, firm: &InFirm) -> Page {
    let views = [
        ("mapping-unmapped-title", ""),
        ("mapping-automatic", "/automatic"),
        ("mapping-mapped", "/mapped"),
        ("mapping-profiles", "/profiles"),
    ];
    firm.page(d).with(d.views(views.map(|(label, path)| d.link(label, firm.at(format!("/mapping{path}"))))))
}

fn describe(user: &FirmUser) -> Choice {
    let name = user.username.clone().unwrap_or_else(|| user.korid.to_string());
    let details = [Some(format!("#{}", user.korid)), user.email.clone()];
    Choice::new(user.korid, name).detail(details.into_iter().flatten().collect::<Vec<_>>().join(" · "))
}

/// The firm's unmapped users; or, when its database cannot be read, a field for the number, and the reason.
async fn firm_users<'a>(d: &'a Desk, firm: &InFirm) -> Result<(Field<'a>, Html)> {
    let why_not = match d.directory.unmapped(&d.actor, firm.id, &d.picker_paging("korid")).await {
        Ok(cba_directory::mapping::Unmapped { firm_users: Some(users), .. }) => {
            let (choices, unlisted) =
                (users.items.iter().map(describe).collect(), users.total - users.items.len() as i64);
            return Ok((d.radios("korid", "mapping-firm-users", []).searchable(choices, unlisted), Html::default()));
        }
        Ok(_) => d.notice(Tone::Plain, "mapping-no-database"),
        Err(error) if error.kind == Kind::Unavailable => d.notice(Tone::Warning, error.detail.render(d.language)),
        Err(error) => return Err(error),
    };
    Ok((d.number("korid", "mapping-korid").hint("mapping-korid-hint").required(), why_not))
}

async fn unmapped(d: &Desk) -> Outcome {
    let firm = InFirm::administered(d).await?;
    let accounts = Source::Unmapped(firm.id).pick(d, d.radios("userId", "mapping-accounts", [])).await?;
    let (users, notice) = firm_users(d, &firm).await?;
    let fields = [
        d.output("about", "", html::quiet(d.say("mapping-lead"))),
        accounts.half(),
        users.half(),
        d.number("profileId", "mapping-profile").hint("mapping-profile-kept").half(),
    ];
    frame(d, &firm).with(notice).with(html::group("wide", [d.form("mapping-pair", fields).into()])).show()
}

async fn pair(d: &Desk) -> Outcome {
    let (firm, account) = (InFirm::named(d).await?, d.posted.require("userId")?);
    let patch = MappingPatch {
        korid: Some(Some(d.posted.require("korid")?)),
        profile_id: d.posted.parse("profileId")?.map(Some),
    };
    d.directory.map_account(&d.actor, firm.id, account, patch).await?;
    Reply::done(firm.at("/mapping"), "mapped")
}

async fn mapped(d: &Desk) -> Outcome {
    let firm = InFirm::named(d).await?;
    let mappings = d.directory.mappings(&d.actor, firm.id, &d.paging()).await?;
    let (profiles, model) = (d.directory.profiles(&d.actor, firm.id).await?, d.directory.firm_model(firm.id).await?);
    let rows = mappings.items.iter().map(|mapping| {
        let role = mapping.profile_id.and_then(|id| model.role(profiles.get(&id)?));
        let role = role.map(|role| html::badge(Tone::Accent, role.definition.label(d.language)));
        cells![
            html::titled(html::link(format!("/users/{}", mapping.user_id), &mapping.username), ""),
            mapping.korid,
            html::several([mapping.profile_id.into(), role.into()]),
            d.link("ui-edit", firm.at(format!("/mapping/{}", mapping.user_id))),
        ]
    });
    let table = d.table(&["users-user", "mapping-korid", "mapping-profile", ""], rows).empty("mapping-none");
    frame(d, &firm).with(d.filters("users-search", [])).with(table.paged(mappings.total)).show()
}

async fn edit_form(d: &Desk) -> Outcome {
    let firm = InFirm::named(d).await?;
    let mapping = d.directory.mapping(&d.actor, firm.id, d.parameter("user")?).await?;
    let fields = [
        d.number("korid", "mapping-korid").value(mapping.korid).hint("mapping-clear-hint").half(),
        d.number("profileId", "mapping-profile").value(mapping.profile_id).hint("mapping-profile-hint").half(),
    ];
    d.form("ui-save", fields)
        .page(say!(d, "mapping-of", name = mapping.username, firm = firm.name), firm.at("/mapping/mapped"))
}

async fn save(d: &Desk) -> Outcome {
    let firm = InFirm::named(d).await?;
    let patch = MappingPatch { korid: Some(d.posted.parse("korid")?), profile_id: Some(d.posted.parse("profileId")?) };
    d.directory.map_account(&d.actor, firm.id, d.parameter("user")?, patch).await?;
    Reply::done(firm.at("/mapping/mapped"), "saved")
}
