//! One running gateway, in this process or in its own.

use std::net::{SocketAddr, TcpListener};

use cba_directory::Clock;
use cba_gateway::{Gateway, Listeners, Startup};

use super::{ADMIN_PASSWORD, Api, Process, Site, free_port};

pub struct Node {
    /// The three listeners, with no credentials.
    pub public: Api,
    pub admin: Api,
    pub ops: Api,
    pub addresses: Listeners<SocketAddr>,
    running: Running,
}

enum Running {
    /// The sockets are kept, so that a restart keeps its ports.
    Here {
        gateway: Option<Box<Gateway>>,
        sockets: Listeners<TcpListener>,
        clock: Clock,
    },
    Apart(Option<Process>),
}

impl Node {
    pub async fn in_process(site: &Site, clock: &Clock) -> Self {
        let sockets = Listeners::bind(&site.config(), Vec::new()).unwrap();
        let addresses = sockets.addresses().unwrap();
        let mut node = Self::new(addresses, Running::Here { gateway: None, sockets, clock: clock.clone() });
        node.restart(site).await;
        node
    }

    /// `cba serve`, on the system's clock.
    pub async fn real_process(site: &Site) -> Self {
        let [public, admin, ops] = [(); 3].map(|()| SocketAddr::from(([127, 0, 0, 1], free_port())));
        let mut node = Self::new(Listeners { public, admin, ops }, Running::Apart(None));
        node.restart(site).await;
        node
    }

    fn new(addresses: Listeners<SocketAddr>, running: Running) -> Self {
        let [public, admin, ops] =
            [addresses.public, addresses.admin, addresses.ops].map(|at| Api::new(format!("http://{at}")));
        Self { public, admin, ops, addresses, running }
    }

    /// Stops it without draining (a real process by `kill -9`), and starts it again on the same ports.
    pub async fn restart(&mut self, site: &Site) {
        self.stop();
        let mut serve = self.serve_command(site);
        match &mut self.running {
            Running::Here { gateway, sockets, clock } => {
                let mut config = site.config();
                config.settings.public_url.get_or_insert_with(|| self.public.url.clone());
                let startup =
                    Startup { clock: clock.clone(), secret: None, admin_password: Some(ADMIN_PASSWORD.into()) };
                let sockets = sockets.try_clone().unwrap();
                let started = tokio::task::spawn_blocking(move || {
                    let gateway = Gateway::prepare(config, startup).unwrap();
                    gateway.accept(sockets).unwrap();
                    gateway
                });
                *gateway = Some(Box::new(started.await.unwrap()));
            }
            Running::Apart(process) => process.insert(Process::spawn(&mut serve)).prints("accepting connections").await,
        }
    }

    /// `cba serve` on this node's ports.
    pub fn serve_command(&self, site: &Site) -> std::process::Command {
        let [public, admin, ops] =
            [self.addresses.public, self.addresses.admin, self.addresses.ops].map(|at| at.to_string());
        let mut command = site.cba(&["serve", "--listen", &public, "--admin-listen", &admin, "--ops-listen", &ops]);
        command.env("CBA_ADMIN_PASSWORD", ADMIN_PASSWORD);
        command
    }

    /// For what no route can do, such as running a scheduled job.
    pub fn gateway(&self) -> &Gateway {
        let Running::Here { gateway: Some(gateway), .. } = &self.running else { panic!("it is not in this process") };
        gateway
    }

    pub fn process(&mut self) -> &mut Process {
        let Running::Apart(Some(process)) = &mut self.running else { panic!("it is not a process of its own") };
        process
    }

    /// The sum of a metric's series whose labels hold each of `labels`, such as `firm="101"`.
    pub async fn metric(&self, name: &str, labels: &[&str]) -> f64 {
        let text = self.ops.get("/metrics").await.expect(200).text();
        let series =
            text.lines().filter(|line| line.strip_prefix(name).is_some_and(|rest| rest.starts_with(['{', ' '])));
        let matching = series.filter(|line| labels.iter().all(|label| line.contains(label)));
        matching.map(|line| line.rsplit(' ').next().unwrap().parse::<f64>().unwrap()).sum()
    }

    fn stop(&mut self) {
        match &mut self.running {
            Running::Here { gateway, .. } => {
                // A runtime cannot be stopped from within another.
                let stopping = gateway.take().map(|gateway| std::thread::spawn(|| gateway.stop()));
                stopping.into_iter().for_each(|thread| drop(thread.join()));
            }
            Running::Apart(process) => *process = None,
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        self.stop();
    }
}
