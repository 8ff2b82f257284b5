//! `cba check`.

use anyhow::{Result, anyhow, ensure};
use cba_directory::{Actor, Directory, Pooling, people::firms::Firm};
use futures_util::{StreamExt, future::join_all, stream};
use url::Url;

use super::database::is_new;
use crate::{
    assembly::{Startup, check_host_names, load_tls_files},
    config::{Config, Listener},
    listen::Certificates,
    upstreams::{Manner, Probe, Target, describe},
};

const AT_ONCE: usize = 64;

pub(super) async fn run(config: Config) -> Result<()> {
    let certificates = load_tls_files(&config)?.filter(|_| config.has_tls(Listener::Public));
    if let Some(warning) = config.settings.check_mail()? {
        println!("WARNING {warning}");
    }
    println!("ok      configuration");
    if is_new(&config) {
        println!("ok      database: `cba serve` will create it in {}", config.data_dir.display());
        return Ok(());
    }
    let directory = Startup::from_environment().open_directory(&config).await?;
    println!("ok      database");
    report_pooler_and_clock(&directory);

    check_host_names(&directory)?;
    let (cluster, sharing) = (directory.cluster(), directory.accounts_sharing_an_origin(&Actor::system()).await?);
    if sharing > 0 {
        println!(
            "WARNING accounts with several firms share one origin ({sharing}), so a tab of one firm can save into \
             another: set firm_hosts"
        );
    }
    directory.close().await;
    let mut firms: Vec<_> = cluster.firms.values().map(|firm| &firm.record).filter(|firm| firm.active).collect();
    firms.sort_by_key(|firm| firm.id);
    if let Some(certificates) = certificates {
        firms.iter().for_each(|firm| warn_if_uncovered(firm, &certificates));
    }
    let probe = Probe::new(&config.upstream);
    let mut reports = stream::iter(firms)
        .map(async |firm| (firm, check_firm(&probe, firm, &Manner::of(firm, directory.hosts())).await))
        .buffered(AT_ONCE);
    let mut failures = 0;
    while let Some((Firm { id, name, .. }, findings)) = reports.next().await {
        for finding in findings {
            failures += usize::from(finding.is_err());
            match finding {
                Ok(upstream) => println!("ok      firm {id} ({name}): {upstream}"),
                Err(error) => println!("FAILED  firm {id} ({name}): {error:#}"),
            }
        }
    }
    ensure!(failures == 0, "{failures} of the checks failed");
    Ok(())
}

fn report_pooler_and_clock(directory: &Directory) {
    match directory.pooling() {
        Pooling::None => {}
        Pooling::Queries => println!("ok      pooler: queries go through it, and changes are followed directly"),
        Pooling::Everything => println!(
            "WARNING the database is behind a transaction pooler, which passes no notifications, so changes take up \
             to 250 ms longer to arrive: point direct_database_url at PostgreSQL itself"
        ),
    }
    if !directory.believes_clock() {
        println!(
            "WARNING the clock is {} hours from the time that upkeep has counted: correct it, or if it is right, run \
             `cba clock trust`",
            directory.clock_offset_seconds().abs() / 3600
        );
    }
}

fn warn_if_uncovered(firm: &Firm, certificates: &Certificates) {
    let url = firm.url.as_deref().and_then(|url| Url::parse(url).ok());
    if let Some(host) = url.as_ref().and_then(Url::host_str).filter(|host| certificates.valid_for(host).is_none()) {
        println!("WARNING firm {} ({}): no certificate is valid for {host}: see tls.certificates", firm.id, firm.name);
    }
}

async fn check_firm<'a>(probe: &Probe, firm: &'a Firm, manner: &Manner) -> Vec<Result<&'a String>> {
    let check = async |upstream: &'a String| {
        reach(probe, upstream, manner).await.map(|()| upstream).map_err(|e| e.context(upstream.clone()))
    };
    let mut findings = join_all(firm.upstreams.0.iter().map(check)).await;
    if findings.is_empty() {
        findings.push(Err(anyhow!("it has no upstream")));
    }
    if firm.route_table.is_none() {
        findings.push(Err(anyhow!("it has no route table, so every request is refused")));
    }
    findings
}

/// One address that answers is enough, as it is for the proxy.
async fn reach(probe: &Probe, upstream: &str, manner: &Manner) -> Result<()> {
    let mut failure = anyhow!("its name has no address");
    for target in Target::resolve(upstream).await? {
        match probe.check(&target, manner).await {
            Ok(()) => return Ok(()),
            Err(error) => failure = anyhow!(describe(&error)),
        }
    }
    Err(failure)
}
