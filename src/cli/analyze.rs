use std::path::Path;

use clap::Args;

use super::progress::watched;
use super::{Destination, Source, tell};
use crate::error::Result;
use crate::io::output::OutputFile;
use crate::pipeline::{Borders, Pipeline, Wants};
use crate::render::{Canvas, Overlay};
use crate::report::{self, RESULT_NAMES};
use crate::words::{count, counted, number};
use crate::workspace::Workspace;

#[derive(Args)]
pub struct Analyze {
    #[command(flatten)]
    destination: Destination,
    /// Also write report.html
    #[arg(long)]
    report: bool,
    #[command(flatten)]
    source: Source,
}

/// Runs the analysis, tells its warnings and counts, and gives the files that belong in `folder`.
pub fn results(Workspace { settings, view }: &Workspace, with_report: bool, folder: &Path) -> Result<Vec<OutputFile>> {
    settings.require_timed_run()?;
    let wants = Wants { plots: with_report, quality: with_report, ..Wants::default() };
    let analysis = watched(|job| Pipeline::new().run(settings, wants, job, &|_| {}))?.requiring_map()?;
    analysis.warnings().iter().for_each(|warning| tell(&format!("warning: {warning}")));
    let mut html = None;
    if let Some(map) = &analysis.map {
        if with_report {
            let overlays =
                view.overlays.iter().map(|overlay| Overlay::read(&overlay.path)).collect::<Result<Vec<_>>>()?;
            let canvas = Canvas { overlays: &overlays, ..Canvas::of(&analysis, view) };
            let borders = Borders::of(
                map,
                canvas.lesion_picture().and_then(|picture| picture.as_lesion(&map.mask)).as_ref(),
                view.midline(),
            );
            html = Some(report::html(Canvas { margins: borders.current.margins, ..canvas }, Some(&borders))?);
        }
        let (passing, symbol, level) =
            (counted(map.passing.len(), "voxel"), map.statistic().symbol(), number(map.level.into()));
        tell(&format!("{passing} beyond {symbol} = {level}; {} removed as bleeding.", count(map.removed)));
    }
    report::result_files(&analysis, view, folder, html)
}

impl Analyze {
    pub fn run(&self) -> Result<()> {
        let (workspace, out) = (self.source.resolve()?, &self.destination.out);
        workspace.settings.require_timed_run()?;
        self.destination.check(RESULT_NAMES)?;
        report::write_results(&workspace, results(&workspace, self.report, out)?, out, str::to_owned)
    }
}
