//! Hashes and checks passwords off the async threads, behind a bounded queue.

use std::sync::Arc;

use argon2::{Algorithm, Argon2, Params, PasswordHash, PasswordHasher, PasswordVerifier, Version};
use tokio::sync::Semaphore;
use unicode_normalization::UnicodeNormalization;

use super::composed;
use crate::{
    Directory, Error, OpenError, Result, Text,
    base::{fields::distinct, settings},
};

const MAX_WAITING: usize = 512;
const BCRYPT_KEY_BYTES: usize = 72;

pub struct Hasher {
    params: Params,
    max_bcrypt_cost: u32,
    /// Fair, and taken once for each password, so sign-ins take turns with an import.
    workers: Arc<Semaphore>,
    queue: Semaphore,
}

impl Hasher {
    pub fn new(settings: &settings::Login) -> Result<Self, OpenError> {
        let params = Params::new(settings.argon2_memory_kib, settings.argon2_iterations, 1, None).map_err(|cause| {
            OpenError::Settings(format!("login.argon2_memory_kib or login.argon2_iterations: {cause}"))
        })?;
        let workers = match settings.hashing_threads {
            0 => std::thread::available_parallelism().map_or(1, |cores| cores.get().div_ceil(2)),
            threads => threads as usize,
        };
        let (workers, queue) = (Arc::new(Semaphore::new(workers)), Semaphore::new(MAX_WAITING));
        Ok(Self { params, max_bcrypt_cost: settings.max_bcrypt_cost, workers, queue })
    }

    pub async fn hash(&self, password: &str) -> Result<String> {
        let (argon2, password) = (self.argon2(), password.to_owned());
        let hash =
            self.in_turn(move || argon2.hash_password(composed(&password).as_bytes()).map(|hash| hash.to_string()));
        hash.await?.map_err(Error::internal)
    }

    /// With no hash it does the same work and says no, so an unknown name takes as long as a wrong password.
    pub async fn verify(&self, password: &str, hash: Option<&str>) -> Result<bool> {
        let (argon2, password, hash) = (self.argon2(), password.to_owned(), hash.map(str::to_owned));
        self.in_turn(move || spellings(&password).iter().any(|spelt| matches(&argon2, spelt, hash.as_deref()))).await
    }

    /// What should replace `hash`, which `password` has just matched. An outdated hash stays if the match leaves open
    /// what the right password is, since a hash of what was typed could then lock that one out.
    pub async fn upgrade(&self, password: &str, hash: &str) -> Result<Option<String>> {
        let is_certain = || !is_bcrypt(hash) || spellings(password).iter().all(|spelt| bcrypt_tells_apart(spelt));
        if self.is_outdated(hash) && is_certain() { self.hash(password).await.map(Some) } else { Ok(None) }
    }

    /// It is bcrypt, or was made at another cost.
    pub fn is_outdated(&self, hash: &str) -> bool {
        !hash.starts_with(&format!("$argon2id$v=19$m={},t={},", self.params.m_cost(), self.params.t_cost()))
    }

    /// A bcrypt hash from another system, in the form that is stored.
    pub fn carry_over(&self, hash: &str) -> Result<String, Text> {
        let hash = hash.trim().strip_prefix("{bcrypt}").unwrap_or(hash.trim());
        let known = ["$2a$", "$2b$", "$2y$"].iter().any(|version| hash.starts_with(version)) && hash.is_ascii();
        let parts = known.then(|| hash.parse::<bcrypt::HashParts>().ok()).flatten().filter(|_| hash.len() == 60);
        match parts.map(|parts| parts.get_cost()) {
            None | Some(..4) => Err(text!("bad-password-hash")),
            // Checking takes the hash's own cost, so a high one would let a stranger tie up the hashing threads.
            Some(cost) if cost > self.max_bcrypt_cost => {
                Err(text!("hash-too-costly", cost = cost, max = self.max_bcrypt_cost))
            }
            Some(_) => Ok(hash.to_owned()),
        }
    }

    pub fn waiting(&self) -> usize {
        MAX_WAITING - self.queue.available_permits()
    }

    fn argon2(&self) -> Argon2<'static> {
        Argon2::new(Algorithm::Argon2id, Version::V0x13, self.params.clone())
    }

    async fn in_turn<T: Send + 'static>(&self, work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
        let _place = self.queue.try_acquire().map_err(|_| Error::unavailable("busy", text!("busy")))?;
        let worker = self.workers.clone().acquire_owned().await.map_err(Error::internal)?;
        // The permit goes with the work, which runs on even if the client hangs up.
        Ok(tokio::task::spawn_blocking(move || (work(), worker).0).await?)
    }
}

/// New hashes are of the composed form. Older and carried-over ones are of whatever the keyboard sent that day.
fn spellings(password: &str) -> Vec<String> {
    distinct(&[composed(password), password.to_owned(), password.nfd().collect()])
}

fn matches(argon2: &Argon2<'_>, password: &str, hash: Option<&str>) -> bool {
    match hash {
        Some(hash) if is_bcrypt(hash) => bcrypt::verify(password, hash).unwrap_or(false),
        Some(hash) => {
            PasswordHash::new(hash).is_ok_and(|hash| argon2.verify_password(password.as_bytes(), &hash).is_ok())
        }
        None => {
            let _ = std::hint::black_box(argon2.hash_password(password.as_bytes()));
            false
        }
    }
}

fn is_bcrypt(hash: &str) -> bool {
    hash.starts_with("$2")
}

/// bcrypt repeats the password and a NUL until it has 72 bytes. So it never sees how a long one ends, and takes
/// `a\0a` for `a`.
fn bcrypt_tells_apart(password: &str) -> bool {
    password.len() < BCRYPT_KEY_BYTES && !password.contains('\0')
}

impl Directory {
    /// Passwords that are being hashed or checked, or wait their turn.
    pub fn hashes_waiting(&self) -> usize {
        self.0.hasher.waiting()
    }
}
