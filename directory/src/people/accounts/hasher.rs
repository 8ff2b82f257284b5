//! Hashes and checks passwords off the async threads, behind a bounded queue.

use std::sync::Arc;

use argon2::{Algorithm, Argon2, Params, PasswordHash, PasswordHasher, PasswordVerifier, Version};
use tokio::sync::Semaphore;

use crate::{Directory, Error, OpenError, Result, Text, base::settings};

const MAX_WAITING: usize = 512;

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
        let hash = self.in_turn(move || argon2.hash_password(password.as_bytes()).map(|hash| hash.to_string()));
        hash.await?.map_err(Error::internal)
    }

    /// With no hash it does the same work and says no, so an unknown name takes as long as a wrong password.
    pub async fn verify(&self, password: &str, hash: Option<&str>) -> Result<bool> {
        let Some(hash) = hash.map(str::to_owned) else { return self.hash(password).await.map(|_| false) };
        let (argon2, password) = (self.argon2(), password.to_owned());
        self.in_turn(move || {
            if hash.starts_with("$2") {
                return bcrypt::verify(&password, &hash).unwrap_or(false);
            }
            PasswordHash::new(&hash).is_ok_and(|hash| argon2.verify_password(password.as_bytes(), &hash).is_ok())
        })
        .await
    }

    /// Whether a sign-in should replace the hash: it is bcrypt, or was made at another cost.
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

impl Directory {
    /// Passwords that are being hashed or checked, or wait their turn.
    pub fn hashes_waiting(&self) -> usize {
        self.0.hasher.waiting()
    }
}
