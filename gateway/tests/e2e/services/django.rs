//! Django's admin, as `startproject` makes it, as two firms: 101 with its own sign-in, and 102 with single sign-on.

use std::fs;

use tempfile::TempDir;

use super::{
    manual::Manual,
    programs::{listening, local_url, python},
    stage::{FIRMS, Front, Stage},
};
use crate::harness::*;

/// Not ASCII, since the header carries it in UTF-8.
const USERNAME: &str = "računovođa";
const DJANGO_PASSWORD: &str = "django-password";
const NEW_GROUP: &str = "/admin/auth/group/add/";

struct Django {
    url: String,
    _process: Process,
    _folder: TempDir,
}

impl Django {
    async fn start(more_settings: &str, sso_module: &str) -> Self {
        let (folder, port) = (TempDir::new().unwrap(), free_port());
        let command = |arguments: &str| {
            let mut command = python();
            command.args(arguments.split(' ')).current_dir(&folder).env("DJANGO_SUPERUSER_PASSWORD", DJANGO_PASSWORD);
            command
        };
        run(&mut command("-m django startproject erp .")).await.succeeded();
        let settings = folder.path().join("erp/settings.py");
        fs::write(&settings, fs::read_to_string(&settings).unwrap() + more_settings).unwrap();
        fs::write(folder.path().join("sso.py"), sso_module).unwrap();
        run(&mut command("manage.py migrate")).await.succeeded();
        let create = format!("manage.py createsuperuser --no-input --username {USERNAME} --email office@example.com");
        run(&mut command(&create)).await.succeeded();
        let process = listening(&mut command(&format!("manage.py runserver --noreload 127.0.0.1:{port}")), port).await;
        Self { url: local_url(port), _process: process, _folder: folder }
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn the_admin_works_on_plain_http() {
    Box::pin(the_admin_works_as_two_firms(Front::Plain, "")).await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn the_admin_works_over_tls() {
    Box::pin(the_admin_works_as_two_firms(Front::Tls, &Manual::recipe("Django").blocks("python")[0])).await;
}

async fn the_admin_works_as_two_firms(front: Front, settings: &str) {
    let (recipe, sso) = (Manual::recipe("Django"), Manual::recipe("Single sign-on"));
    let [sso_module, sso_settings]: [String; 2] = sso.blocks("python").try_into().unwrap();
    let sso_settings = format!("{settings}{sso_settings}");
    let (own_sign_in, single_sign_on) =
        tokio::join!(Django::start(settings, ""), Django::start(&sso_settings, &sso_module));
    let stage = Stage::start(front).await;
    let Stage { browser, world, .. } = &stage;
    world.firm_with(101, json!({ "upstreams": [own_sign_in.url] })).await;
    world.firm_with(102, json!({ "upstreams": [single_sign_on.url] })).await;

    stage.sign_in_to(101, "/admin/", &stage.hire(USERNAME).await).await;
    sign_in_to_django(&stage).await;
    browser.shows("CSRF verification failed").await;
    for firm in FIRMS {
        world.change_firm(firm, recipe.firm_fields()).await;
    }
    stage.open(101, "/admin/").await;
    sign_in_to_django(&stage).await;
    assert_eq!(person_on_page(&stage).await, USERNAME);

    world.change_firm(102, sso.firm_fields()).await;
    stage.open(102, "/admin/").await;
    assert_eq!(person_on_page(&stage).await, USERNAME);
    a_script_cannot_name_another_person(&stage).await;

    for firm in FIRMS {
        add_groups_by_form_and_by_fetch(&stage, firm).await;
    }
    for firm in FIRMS {
        stage.open(firm, "/admin/auth/group/").await;
        let names = "return [...document.querySelectorAll('#result_list tbody th')].map((cell) => cell.textContent)";
        assert_eq!(browser.run(names).await, json!([format!("fetch {firm}"), format!("form {firm}")]));
    }
}

async fn sign_in_to_django(stage: &Stage) {
    stage.browser.shows("Django administration").await;
    stage.browser.fill("username", USERNAME).await;
    stage.browser.submit("password", DJANGO_PASSWORD).await;
}

async fn person_on_page(stage: &Stage) -> Value {
    stage.browser.shows("Site administration").await;
    stage.browser.run("return document.querySelector('#user-tools strong').textContent").await
}

async fn a_script_cannot_name_another_person(stage: &Stage) {
    let posing = "return fetch('/admin/', {headers: {'Remote-User': 'director', 'Remote_User': 'director'}})
        .then((answer) => answer.text())";
    let page = stage.browser.run(posing).await.to_string();
    assert!(page.contains(&format!("<strong>{USERNAME}</strong>")) && !page.contains("director"), "{page}");
}

async fn add_groups_by_form_and_by_fetch(stage: &Stage, firm: i64) {
    stage.open(firm, NEW_GROUP).await;
    stage.browser.submit("name", &format!("form {firm}")).await;
    stage.browser.shows("was added successfully").await;
    let post = format!(
        "const headers = {{'X-CSRFToken': document.cookie.match(/csrftoken=(\\w+)/)[1]}};
         return fetch('{NEW_GROUP}', {{method: 'POST', headers, body: new URLSearchParams({{name: 'fetch {firm}'}})}})
             .then((answer) => [answer.status, answer.url])"
    );
    assert_eq!(stage.browser.run(&post).await, json!([200, stage.url(firm, "/admin/auth/group/")]));
}
