//! With `BOLDLENS_TRACE` set, the window prints how long each frame and each result took.

use std::sync::LazyLock;
use std::time::Instant;

use crate::pipeline::{Analysis, Stage};

pub fn elapsed(what: &str, start: Instant) {
    static IS_ON: LazyLock<bool> = LazyLock::new(|| std::env::var_os("BOLDLENS_TRACE").is_some());
    if *IS_ON {
        eprintln!("{what} {:.1} ms", 1e3 * start.elapsed().as_secs_f64());
    }
}

pub fn stage_of(analysis: &Analysis) -> &'static str {
    match analysis.map.as_ref().map(|map| map.stage) {
        _ if analysis.is_complete => "everything",
        None => "slice",
        Some(Stage::Statistic) => "statistic",
        Some(Stage::Threshold) => "threshold",
        Some(Stage::Final) if analysis.roc.is_some() => "roc",
        Some(Stage::Final) => "correction",
    }
}
