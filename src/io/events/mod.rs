//! Event timing: BIDS and CSV tables, FSL three-column files and AFNI stimulus times.

mod headed;
mod stimulus_times;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::table::Table;
use super::{Warnings, text};
use crate::error::{Error, Result};
use crate::words::{counted, file_name};

/// One stimulus or block. Its onset counts from the first stored scan of its run.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Event {
    pub condition: String,
    pub onset_secs: f64,
    pub duration_secs: f64,
    pub amplitude: f64,
    /// Which run it belongs to, from 0.
    pub run: usize,
}

impl Event {
    pub fn new(condition: &str, onset_secs: f64, duration_secs: f64) -> Self {
        Self { condition: condition.into(), onset_secs, duration_secs, amplitude: 1.0, run: 0 }
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub struct EventOptions<'a> {
    /// The column that names the conditions, if not `trial_type`.
    pub condition_column: Option<&'a str>,
    /// For files that give onsets alone.
    pub default_duration_secs: Option<f64>,
}

/// The events of one file, and whether the file itself says which run each belongs to.
struct Timing {
    events: Vec<Event>,
    spans_runs: bool,
}

/// The events of runs that last `run_secs`, from one file for all runs or an equal number of files for each.
pub fn read(paths: &[PathBuf], run_secs: &[f64], options: EventOptions, warnings: &mut Warnings) -> Result<Vec<Event>> {
    let runs = run_secs.len();
    let timings = paths.iter().map(|path| read_file(path, runs, options, warnings)).collect::<Result<Vec<_>>>()?;
    let per_run_files = timings.iter().filter(|timing| !timing.spans_runs).count();
    if per_run_files > 1 && !per_run_files.is_multiple_of(runs) {
        let cause =
            format!("{} cannot be shared among {}", counted(per_run_files, "events file"), counted(runs, "run"));
        return Err(Error::input(cause, "Give the same number of files for each run, in the order of the runs"));
    }
    if per_run_files == 1 && runs > 1 {
        warnings.push(format!("One events file is used for all {runs} runs."));
    }
    let (mut all, mut seen) = (Vec::new(), 0);
    for (path, Timing { mut events, spans_runs }) in paths.iter().zip(timings) {
        if !spans_runs {
            let run = seen * runs / per_run_files;
            let targets = if per_run_files == 1 { 0..runs } else { run..run + 1 };
            events = targets.flat_map(|run| events.iter().map(move |event| Event { run, ..event.clone() })).collect();
            seen += 1;
        }
        tidy(path, &mut events, run_secs, warnings)?;
        all.extend(events);
    }
    if let (true, Some(path)) = (all.is_empty(), paths.first()) {
        return Err(Error::file(path, "it holds no events", "Give a file with one row for each event"));
    }
    merge_spellings(&mut all, warnings);
    Ok(all)
}

fn read_file(path: &Path, runs: usize, options: EventOptions, warnings: &mut Warnings) -> Result<Timing> {
    let table = Table::parse(path, &text::read(path, warnings)?)?;
    match headed::find_header(&table) {
        Some(header) => Ok(Timing { events: headed::read(&table, header, options, warnings)?, spans_runs: false }),
        None => stimulus_times::read(&table, runs, options, warnings),
    }
}

fn assumed_duration(path: &Path, options: EventOptions, warnings: &mut Warnings) -> f64 {
    options.default_duration_secs.unwrap_or_else(|| {
        let name = file_name(path);
        warnings.push(format!(
            "{name} has events with no duration; they are taken as impulses. Give --duration for blocks."
        ));
        0.0
    })
}

/// Sorts, drops repeated rows, and checks the onsets against the runs.
fn tidy(path: &Path, events: &mut Vec<Event>, run_secs: &[f64], warnings: &mut Warnings) -> Result<()> {
    let name = file_name(path);
    events.sort_by(|a, b| {
        let key = |event: &Event| {
            (event.run, event.onset_secs, event.condition.clone(), event.duration_secs, event.amplitude)
        };
        key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal)
    });
    let listed = events.len();
    events.dedup();
    if events.len() < listed {
        warnings.push(format!("{name} repeats {}; each is counted once.", counted(listed - events.len(), "event")));
    }
    let is_late = |event: &Event, unit: f64| event.onset_secs * unit >= run_secs[event.run];
    let late = events.iter().filter(|event| is_late(event, 1.0)).count();
    let Some(last) =
        events.iter().filter(|event| is_late(event, 1.0)).max_by(|a, b| a.onset_secs.total_cmp(&b.onset_secs))
    else {
        return Ok(());
    };
    let (onset, end) = (last.onset_secs, run_secs[last.run]);
    let cause =
        format!("{late} of its {} onsets lie past the end of the run at {end:.0} s, up to {onset}", events.len());
    if onset > 20.0 * end && !is_late(last, 0.8e-3) {
        return Err(Error::file(path, cause, "They look like milliseconds: divide onsets and durations by 1,000"));
    }
    if 2 * late > events.len() {
        return Err(Error::file(path, cause, "Check that the file belongs to this run, and check the TR"));
    }
    warnings.push(format!("{name}: {cause}; those are left out. Check the TR."));
    events.retain(|event| !is_late(event, 1.0));
    Ok(())
}

/// `Face` and `face` are nearly always one condition typed twice. Single letters (`a`, `A`) are codes, and stay apart.
fn merge_spellings(events: &mut [Event], warnings: &mut Warnings) {
    let mut counts = std::collections::BTreeMap::<String, usize>::new();
    events.iter().for_each(|event| *counts.entry(event.condition.clone()).or_default() += 1);
    let mut usual = std::collections::BTreeMap::<String, (usize, &String)>::new();
    for (name, &count) in &counts {
        let best = usual.entry(name.to_lowercase()).or_insert((count, name));
        *best = (*best).max((count, name));
    }
    for name in counts.keys().filter(|name| name.chars().count() > 1) {
        let kept = usual[&name.to_lowercase()].1;
        if kept != name {
            warnings.push(format!("\"{name}\" is taken as the condition \"{kept}\"; rename it if it is another."));
            events
                .iter_mut()
                .filter(|event| event.condition == *name)
                .for_each(|event| event.condition.clone_from(kept));
        }
    }
}

fn headings(path: &Path) -> Option<Vec<String>> {
    let table = text::read(path, &mut Vec::new()).and_then(|text| Table::parse(path, &text)).ok()?;
    Some(headed::other_columns(&table.rows[headed::find_header(&table)?]))
}

pub fn has_onset_column(path: &Path) -> bool {
    headings(path).is_some()
}

/// The columns of an events table that could name its conditions.
pub fn column_names(path: &Path) -> Vec<String> {
    headings(path).unwrap_or_default()
}
