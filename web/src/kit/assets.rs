//! The stylesheet, the scripts and the tab's icon, embedded in the binary.

use std::sync::LazyLock;

use axum::{Router, http::header, routing::get};
use cba_directory::sha256_hex;

use crate::App;

const FILES: [(&str, &str, &str); 4] = [
    (
        "style.css",
        "text/css; charset=utf-8",
        concat!(
            include_str!("../../assets/tokens.css"),
            include_str!("../../assets/layout.css"),
            include_str!("../../assets/components.css"),
            include_str!("../../assets/sign-in.css"),
            include_str!("../../assets/forms.css"),
            include_str!("../../assets/import.css"),
            include_str!("../../assets/tables.css"),
            include_str!("../../assets/reports.css"),
        ),
    ),
    (
        "script.js",
        "text/javascript; charset=utf-8",
        concat!(include_str!("../../assets/script.js"), include_str!("../../assets/passkeys.js")),
    ),
    ("handover.js", "text/javascript; charset=utf-8", include_str!("../../assets/handover.js")),
    ("icon.svg", "image/svg+xml", include_str!("../../assets/icon.svg")),
];

/// For firms' own pages, which get it with their words filled in.
pub const SESSION_SCRIPT: &str = include_str!("../../assets/session.js");

/// Part of each address, so that browsers can keep the files until an upgrade changes them.
pub(super) static VERSION: LazyLock<String> =
    LazyLock::new(|| sha256_hex(FILES.map(|(_, _, content)| content).concat()).chars().take(12).collect());

pub(super) fn routes(root: &str) -> Router<App> {
    FILES.into_iter().fold(Router::new(), |router, (name, content_type, content)| {
        let headers = [(header::CONTENT_TYPE, content_type), (header::CACHE_CONTROL, "public, max-age=604800")];
        router.route(&format!("{root}/assets/{name}"), get(async move || (headers, content)))
    })
}
