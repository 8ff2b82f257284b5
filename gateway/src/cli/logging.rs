use std::io::{self, IsTerminal};

use tracing::level_filters::LevelFilter;
use tracing_subscriber::{Layer, filter::Targets, fmt, layer::SubscriberExt, util::SubscriberInitExt};

use crate::config::{LogConfig, LogFormat, LogLevel};

pub(super) fn start(config: &LogConfig) {
    let level = match config.level {
        LogLevel::Error => LevelFilter::ERROR,
        LogLevel::Warn => LevelFilter::WARN,
        LogLevel::Info => LevelFilter::INFO,
        LogLevel::Debug => LevelFilter::DEBUG,
    };
    // Libraries print headers and queries when asked for detail, and pingora even in its errors.
    let targets = Targets::new()
        .with_default(level.min(LevelFilter::WARN))
        .with_target("pingora", LevelFilter::OFF)
        .with_target("rustls", LevelFilter::ERROR)
        .with_target("cba", level)
        .with_target(crate::request::ACCESS_LOG, if config.access { LevelFilter::INFO } else { LevelFilter::OFF });

    let is_terminal = io::stderr().is_terminal();
    let layer = fmt::layer().with_writer(io::stderr).log_internal_errors(false);
    let layer = match (config.format, is_terminal) {
        (LogFormat::Json, _) | (LogFormat::Auto, false) => layer.json().flatten_event(true).boxed(),
        (LogFormat::Text | LogFormat::Auto, _) => layer.with_ansi(is_terminal).boxed(),
    };
    let _ = tracing_subscriber::registry().with(layer).with(targets).try_init();
}
