//! The cookies that tie a trip to the sign-in host to the browser that began it. Each trip has its own, since many
//! tabs may set out at once.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use http::{HeaderMap, HeaderValue};

use super::{Jar, jar::read, markers, own_name, pairs};

const PREFIX: &str = "trip_";
/// Someone who takes longer to sign in only makes the trip once more.
const SECONDS: i64 = 1800;
/// These bound the `Cookie` header, however many trips are abandoned.
const MAX_TRIPS: usize = 16;
const MAX_SEEN_BYTES: usize = 200;
const MAX_FOLDERS: usize = 4;

pub struct TripCookie {
    name: String,
    pub secret: String,
    /// The names of the service's cookies at the page where the trip began. One that a script has set for that
    /// page's folder has no marker, and is not sent on the way back.
    seen: Vec<u8>,
}

impl Jar {
    pub fn begin_trip(self, request: &HeaderMap, id: &str, secret: &str) -> Vec<HeaderValue> {
        let mut seen = Vec::new();
        for (name, _) in pairs(request).filter(|(name, _)| own_name(name).is_none()) {
            if seen.len() + name.len() < MAX_SEEN_BYTES {
                seen.extend([name, b";"].concat());
            }
        }
        let prefix = self.name_of(PREFIX);
        let names = pairs(request).filter_map(|(name, _)| str::from_utf8(name).ok());
        let oldest_first: Vec<_> = names.filter(|name| name.starts_with(&prefix)).collect();
        let surplus = oldest_first.iter().rev().skip(MAX_TRIPS - 1).map(|name| self.erase(name));
        let value = format!("{secret}.{}", URL_SAFE_NO_PAD.encode(seen));
        surplus.chain(self.write(&format!("{prefix}{id}"), &value, SECONDS)).collect()
    }

    pub fn trip(self, request: &HeaderMap, id: &str) -> Option<TripCookie> {
        let name = self.name_of(&format!("{PREFIX}{id}"));
        let (secret, seen) = read(request, &name)?.split_once('.')?;
        Some(TripCookie { secret: secret.to_owned(), seen: URL_SAFE_NO_PAD.decode(seen).ok()?, name })
    }

    pub fn end_trip(self, trip: &TripCookie) -> HeaderValue {
        self.erase(&trip.name)
    }

    /// Expires the cookies that the trip saw, in the folders above `address`, where it began.
    pub fn expire_seen(self, trip: &TripCookie, address: &str) -> Vec<HeaderValue> {
        let path = address.split(['?', ';']).next().unwrap_or_default();
        let ends = path.match_indices('/').skip(1).map(|(at, _)| at).chain([path.len()]).take(MAX_FOLDERS);
        let folders = ends.filter_map(|end| path.get(..end)).filter(|folder| !folder.ends_with('/'));
        let spellings: Vec<_> = folders.flat_map(|folder| [folder.to_owned(), format!("{folder}/")]).collect();
        let names = trip.seen.split(|byte| *byte == b';').filter(|name| !name.is_empty() && own_name(name).is_none());
        let everywhere =
            |name| spellings.iter().filter_map(move |path| markers::expiry(name, path, None, self.is_secure()));
        names.flat_map(everywhere).collect()
    }
}
