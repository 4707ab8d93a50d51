use super::{Plotted, Sources, title};
use crate::evaluate::{Confusion, Roc};
use crate::pipeline::Analysis;
use crate::render::{Axis, Figure, Ink, Mark, PinnedCurve, PlotKind};

/// The curve of the map that the user ends with, to be kept for comparison.
pub fn pin(analysis: &Analysis) -> Option<PinnedCurve> {
    let evaluated = analysis.roc.as_ref()?;
    let (curve, state) = (evaluated.last(), if evaluated.corrected.is_some() { ", corrected" } else { "" });
    let points = curve
        .points
        .iter()
        .map(|point| [point.counts.false_rate(), point.counts.true_rate(), point.counts.total_false_fraction()]);
    Some(PinnedCurve {
        label: analysis.settings.describe_method() + state,
        truth: evaluated.truth.clone(),
        partial_area: curve.partial_area,
        points: points.collect(),
    })
}

pub fn curves(sources: &Sources, total_false: bool) -> Plotted {
    let (map, view) = (sources.map()?, sources.view);
    let no_truth = sources.analysis.is_complete && sources.analysis.notes.is_empty();
    let evaluated =
        sources.analysis.roc.as_ref().ok_or(if no_truth { "No truth to compare with." } else { sources.absence() })?;
    let read = |counts: &Confusion| {
        [counts.false_rate(), if total_false { counts.total_false_fraction() } else { counts.true_rate() }]
    };
    let first = evaluated.original.points[0].counts;
    let x = match view.roc_log_axis {
        true => Axis::log("False fraction", 0.7 / first.truly_inactive.max(2) as f64, 1.0),
        false => Axis::new("False fraction", 0.0, if total_false { 0.1 } else { 1.0 }),
    };
    let mut figure = match total_false {
        true => Figure::new(
            title(PlotKind::TotalFalse),
            x,
            Axis::new("False and missed", 0.0, 2.0 * first.total_false_fraction()),
        ),
        false => Figure::new(title(PlotKind::Roc), x, Axis::new("True fraction", 0.0, 1.04)),
    };
    for (number, pinned) in view.pinned_curves.iter().enumerate() {
        let other_truth = if pinned.truth == evaluated.truth { String::new() } else { format!(" [{}]", pinned.truth) };
        let points = pinned.points.iter().map(|point| [point[0], point[1 + usize::from(total_false)]]);
        figure.add(
            format!("{}{other_truth} {:.4}", pinned.label, pinned.partial_area),
            Ink::Other(number),
            Mark::Dashed,
            points,
        );
    }
    let curves: Vec<(&str, Ink, &Roc)> = std::iter::once(("Original", Ink::Original, &evaluated.original))
        .chain(evaluated.corrected.iter().map(|roc| ("Corrected", Ink::Corrected, roc)))
        .collect();
    for &(name, ink, roc) in &curves {
        figure.add(name, ink, Mark::Line, roc.points.iter().map(|point| read(&point.counts)));
        figure.add("", ink, Mark::Marker, [roc.read_at(map.level, read)]);
    }
    // Where the curve stands when the threshold just admits the crosshair's voxel.
    if let Some(score) = sources.slot().map(|slot| map.clustered.scores[slot]).filter(|score| score.is_finite()) {
        figure.add("This voxel", Ink::Cursor, Mark::Dots, [evaluated.original.read_at(score, read)]);
    }
    let both = |of: &dyn Fn(&Roc) -> String| curves.iter().map(|(.., roc)| of(roc)).collect::<Vec<_>>().join(" / ");
    let (areas, partial) = (both(&|roc| format!("{:.3}", roc.area)), both(&|roc| format!("{:.4}", roc.partial_area)));
    let grey = [false, true]
        .into_iter()
        .take(curves.len())
        .filter_map(|corrected| map.grey_matter_ratio(corrected))
        .map(|ratio| format!("{:.0}%", 100.0 * ratio));
    let grey = Some(grey.collect::<Vec<_>>().join(" / "))
        .filter(|text| !text.is_empty())
        .map_or(String::new(), |text| format!(" In grey matter {text}."));
    Ok(figure.noting(format!("Truth: {}. Area {areas}, to 0.1: {partial}.{grey}", evaluated.truth)))
}
