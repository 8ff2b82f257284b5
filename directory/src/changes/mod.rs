//! A change: one transaction that holds the cluster's change lock and writes its own audit and change-log rows.
//!
//! The lock makes changes serial on both engines. Checks made inside a change therefore still hold at its commit,
//! and the log's numbers are in commit order, so a follower can miss none.

pub mod audit;

use std::collections::BTreeSet;

use audit::Entry;
use tokio::sync::MutexGuard;

use crate::{
    Actor, Directory, Result, Time,
    live::Topic,
    model::{actor::Identity, session::require_open},
    store::{Conn, Json, insert_rows},
};

pub struct Change<'a> {
    pub conn: Conn,
    pub actor: &'a Actor,
    pub now: Time,
    pub(crate) directory: &'a Directory,
    seq: i64,
    topics: BTreeSet<Topic>,
    entries: Vec<Entry>,
    turn: MutexGuard<'a, ()>,
}

impl Directory {
    /// Begins a change. Until it ends, this gateway's live state is exactly the committed state.
    pub(crate) async fn change<'a>(&'a self, actor: &'a Actor) -> Result<Change<'a>> {
        let mut change = self.lock_changes(actor).await?;
        if self.0.live.applied_seq() != Some(change.seq - 1) {
            self.catch_up().await?;
        }
        // The actor may have been thrown out while they waited for the lock.
        if let Identity::Account { session: Some(session), .. } = actor.identity {
            require_open(&mut change.conn, session, change.now).await?;
        }
        if let Some(precondition) = &actor.precondition {
            precondition.check().await?;
        }
        Ok(change)
    }

    /// A change that does not rely on live state, for before there is any.
    pub(crate) async fn lock_changes<'a>(&'a self, actor: &'a Actor) -> Result<Change<'a>> {
        let turn = self.0.change_turn.lock().await;
        let mut conn = self.write().await?;
        let seq = sql!("UPDATE cba_state SET seq = seq + 1 RETURNING seq").value(&mut conn).await?;
        let (topics, entries) = Default::default();
        Ok(Change { conn, actor, now: self.now(), directory: self, seq, topics, entries, turn })
    }
}

impl Change<'_> {
    pub fn touch(&mut self, topic: Topic) {
        self.topics.insert(topic);
    }

    pub fn audit(&mut self, entry: Entry) {
        self.entries.push(entry);
    }

    /// Commits, and returns only once this gateway acts on the change.
    pub async fn commit(mut self) -> Result<()> {
        self.touch_delegates().await?;
        audit::write(&mut self.conn, self.actor, self.now, self.entries).await?;
        let rows = self.topics.iter().map(|topic| row![self.seq, Json(topic), self.now]).collect();
        insert_rows(&mut self.conn, "INSERT INTO cba_changes (seq, topic, at)", rows, "").await?;
        self.conn.notify().await?;

        let committed = self.conn.commit().await;
        drop(self.turn);
        // Also after a failed commit, whose outcome is unknown if the connection was lost on the way.
        if self.directory.catch_up().await.is_err() {
            self.directory.0.live.distrust();
        }
        committed
    }

    /// A delegation lives only while its giver holds the source, so what touches the giver touches the receiver.
    async fn touch_delegates(&mut self) -> Result<()> {
        let subjects = self.topics.iter().filter_map(|topic| topic.subject());
        for givers in subjects.collect::<Vec<_>>().chunks(500) {
            let receivers = sql!("SELECT DISTINCT assignee_id FROM cba_grants WHERE delegator_id IN ").list(givers);
            self.topics.extend(receivers.values(&mut self.conn).await?.into_iter().map(Topic::Subject));
        }
        Ok(())
    }
}
