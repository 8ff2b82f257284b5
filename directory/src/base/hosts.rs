//! Host names as the settings give them: the sign-in host, and the pattern that gives every firm one of its own.

use url::Url;

const ID: &str = "{id}";

#[derive(Clone, Debug, Default)]
pub struct Hosts {
    sign_in: Option<Url>,
    /// What stands before and after a firm's number.
    pattern: Option<(String, String)>,
}

impl Hosts {
    /// From the settings `public_url` and `firm_hosts`. The error is for the operator.
    pub fn new(public_url: Option<&str>, firm_hosts: Option<&str>) -> Result<Self, String> {
        let parse = |url| Url::parse(url).ok().filter(Url::has_host);
        let sign_in =
            public_url.map(|url| parse(url).ok_or("public_url must be a URL such as https://erp.example.com"));
        let hosts = Self { sign_in: sign_in.transpose()?, pattern: firm_hosts.map(pattern).transpose()? };
        if hosts.pattern.is_some() && !hosts.has_sign_in_host() {
            return Err("firm_hosts needs public_url, the address where people sign in, such as \
                        https://erp.example.com"
                .to_owned());
        }
        match hosts.sign_in_name().and_then(|name| hosts.firm_by_pattern(name)) {
            Some(firm) => Err(format!("firm_hosts would give firm {firm} the host of public_url")),
            None => Ok(hosts),
        }
    }

    pub fn has_sign_in_host(&self) -> bool {
        self.sign_in.as_ref().is_some_and(|url| matches!(url.scheme(), "http" | "https"))
    }

    /// Whether every firm has a host, so that none is left on the shared origin.
    pub fn cover_every_firm(&self) -> bool {
        self.pattern.is_some()
    }

    pub fn sign_in_name(&self) -> Option<&str> {
        Some(self.sign_in.as_ref()?.host_str()?.trim_end_matches('.'))
    }

    /// Without a final slash, and empty when there is none, so that a path can follow either way.
    pub fn sign_in_url(&self) -> &str {
        self.sign_in.as_ref().map_or("", |url| url.as_str().trim_end_matches('/'))
    }

    /// The firm that the pattern gives this name to, whether or not there is such a firm yet.
    pub fn firm_by_pattern(&self, name: &str) -> Option<i64> {
        let (before, after) = self.pattern.as_ref()?;
        let digits = name.strip_prefix(before)?.strip_suffix(after)?;
        digits.starts_with(|first| matches!(first, '1'..='9')).then(|| digits.parse().ok())?
    }

    /// The origin of a firm that has a host: its own name or the pattern's, with the sign-in host's scheme and port.
    pub fn firm_url(&self, id: i64, own_name: Option<&str>) -> Option<String> {
        let by_pattern = || self.pattern.as_ref().map(|(before, after)| format!("{before}{id}{after}"));
        let name = own_name.map(str::to_owned).or_else(by_pattern)?;
        let sign_in = self.sign_in.as_ref()?;
        let port = sign_in.port().map(|port| format!(":{port}")).unwrap_or_default();
        Some(format!("{}://{name}{port}", sign_in.scheme()))
    }
}

fn pattern(setting: &str) -> Result<(String, String), String> {
    let lower = setting.trim().trim_end_matches('.').to_ascii_lowercase();
    let parts = lower.split_once(ID).filter(|(before, after)| is_full_name(&format!("{before}1{after}")));
    let (before, after) = parts.ok_or_else(|| {
        format!(
            "firm_hosts must be a host name with {ID} in it once, such as f{ID}.erp.example.com, with no scheme or port"
        )
    })?;
    Ok((before.to_owned(), after.to_owned()))
}

/// A typed name as browsers send it: in lower case, in ASCII, and without a final dot.
pub fn host_name(typed: &str) -> Option<String> {
    let typed = typed.trim();
    match url::Host::parse(typed.strip_suffix('.').unwrap_or(typed)).ok()? {
        url::Host::Domain(name) if is_full_name(&name) => Some(name),
        _ => None,
    }
}

fn is_full_name(name: &str) -> bool {
    let is_label = |label: &str| {
        (1..=63).contains(&label.len())
            && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
            && label.trim_matches('-') == label
    };
    let ends_in_a_word = name.rsplit_once('.').is_some_and(|(_, last)| last.parse::<u64>().is_err());
    name.len() <= 253 && name.split('.').all(is_label) && ends_in_a_word
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_has_one_name_and_a_name_one_number() {
        let hosts = Hosts::new(Some("https://erp.example.com:8443/"), Some("F{id}.erp.example.com.")).unwrap();
        assert_eq!(hosts.firm_url(101, None).unwrap(), "https://f101.erp.example.com:8443");
        assert_eq!(hosts.firm_by_pattern("f101.erp.example.com"), Some(101));
        for other in ["f0101", "f+101", "f-1", "f", "f1x", "x.f101", "f99999999999999999999"] {
            assert_eq!(hosts.firm_by_pattern(&format!("{other}.erp.example.com")), None, "{other}");
        }
    }

    #[test]
    fn a_typed_name_is_kept_as_browsers_send_it() {
        assert_eq!(host_name(" Morava.Example.com. ").unwrap(), "morava.example.com");
        assert_eq!(host_name("čačak.example.com").unwrap(), "xn--aak-eqab.example.com");
        for bad in ["morava", "https://a.example", "a.example:80", "*.example.com", "10.0.0.1", "-a.b", "a..b", "a_b.c"]
        {
            assert_eq!(host_name(bad), None, "{bad}");
        }
    }
}
