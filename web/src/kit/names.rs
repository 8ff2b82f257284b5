//! People and their devices, as a page names them.

use super::Html;

pub fn full_name(first: &Option<String>, last: &Option<String>) -> String {
    first.iter().chain(last).map(String::as_str).collect::<Vec<_>>().join(" ")
}

/// A browser and a system that people would recognise, or else the program's own name.
pub fn device(user_agent: Option<&str>) -> Html {
    const BROWSERS: [(&str, &str); 5] =
        [("Edg", "Edge"), ("OPR/", "Opera"), ("Firefox/", "Firefox"), ("Chrome/", "Chrome"), ("Safari/", "Safari")];
    const SYSTEMS: [(&str, &str); 6] = [
        ("Windows", "Windows"),
        ("Android", "Android"),
        ("iPhone", "iPhone"),
        ("iPad", "iPad"),
        ("Mac OS", "macOS"),
        ("Linux", "Linux"),
    ];
    let agent = user_agent.unwrap_or("—");
    let find =
        |known: &[(&str, &'static str)]| known.iter().find(|(mark, _)| agent.contains(mark)).map(|found| found.1);
    match find(&BROWSERS).zip(find(&SYSTEMS)) {
        Some((browser, system)) => format!("{browser} · {system}").into(),
        None => agent.chars().take(40).collect::<String>().into(),
    }
}
