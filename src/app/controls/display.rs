use eframe::egui::{Align, Label, Layout, Ui};

use crate::app::App;
use crate::app::dialogs::Purpose;
use crate::app::widgets::{check, choice, field, optional, slider};
use crate::render::{BackdropKind, ColourMap, Convention, MapStyle, OverlayKind};

impl App {
    pub(super) fn display_controls(&mut self, ui: &mut Ui) {
        let (shown, view) = (self.results.shown(), &mut self.workspace.view);
        choice(
            ui,
            "Convention",
            "Radiological shows the subject's left on the right.",
            &mut view.convention,
            Convention::ALL,
            Convention::label,
        );
        if let Some(shown) = shown.filter(|shown| shown.scans.is_some()) {
            let has_anatomy = shown.anatomy.is_some();
            let name = |kind: BackdropKind| {
                if kind == BackdropKind::Anatomy && !has_anatomy { BackdropKind::Mean.label() } else { kind.label() }
            };
            choice(
                ui,
                "Under",
                "The grey image under the maps.",
                &mut view.backdrop,
                BackdropKind::ALL.into_iter().filter(|&kind| has_anatomy || kind != BackdropKind::Mean),
                name,
            );
        }
        field(
            ui,
            "Window",
            "The range of greys; narrower gives more contrast. Or drag sideways with the right button.",
            slider(&mut view.window, 0.05..=2.0, "", 2),
        );
        field(
            ui,
            "Level",
            "The middle of the greys; higher is darker. Or drag up and down with the right button.",
            slider(&mut view.level, -0.6..=0.6, "", 2),
        );
        let Some(map) = shown.and_then(|shown| shown.map.as_ref()) else { return };
        let styles = MapStyle::ALL.into_iter().filter(|&style| style != MapStyle::Errors || map.truth.is_some());
        choice(ui, "Style", "How active voxels are drawn.", &mut view.style, styles, MapStyle::label);
        choice(
            ui,
            "Colours",
            "The colours of positive activation; negative is always blue.",
            &mut view.colours,
            ColourMap::CHOICES,
            ColourMap::label,
        );
        field(ui, "Opacity", "How much the map hides the image under it.", slider(&mut view.opacity, 0.1..=1.0, "", 2));
        if let Some(top) = optional(
            ui,
            &mut view.colour_top,
            map.top_score.round(),
            "Fix the colour bar's top",
            "Keeps the colours comparable as the maps change.",
        ) {
            field(
                ui,
                "Top",
                "Values from here up get the brightest colour.",
                slider(top, 1.0..=(2.0 * map.top_score).max(10.0).round(), "", 1),
            );
        }
        check(ui, &mut view.smooth_voxels, "Smooth voxels", "Rounds the voxels' corners. It changes the drawing only.");
        if map.bleeding.is_some() {
            check(
                ui,
                &mut view.outline_removed,
                "Outline removed voxels",
                "Shows on the corrected map what the correction took away.",
            );
        }
        if map.truth.is_some() {
            check(ui, &mut view.outline_truth, "Outline the truth", "Draws the border of the true activation.");
        }
        check(ui, &mut view.outline_mask, "Outline the mask", "Draws the border of the analysed voxels.");
    }

    pub(super) fn overlay_controls(&mut self, ui: &mut Ui) {
        let moved_run = self
            .results
            .shown()
            .filter(|shown| shown.anatomy.is_some())
            .and_then(|shown| shown.scans.as_ref())
            .map(|scans| scans.run.grid);
        let loaded = &self.companions.overlays;
        self.workspace.view.overlays.retain_mut(|spec| {
            let Some(overlay) = loaded.iter().find(|overlay| overlay.path == spec.path) else { return true };
            let (mut is_kept, name) = (true, crate::words::file_name(&spec.path));
            ui.push_id(spec.path.clone(), |ui| {
                ui.horizontal(|ui| {
                    ui.checkbox(&mut spec.visible, "").on_hover_text("Shows or hides this overlay.");
                    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                        is_kept = !ui.button("Remove").clicked();
                        ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(Label::new(name).truncate()));
                    });
                });
                let kind = spec.kind.get_or_insert(overlay.likely_kind);
                choice(
                    ui,
                    "Kind",
                    "The distance to activation is measured from the first lesion.",
                    kind,
                    OverlayKind::ALL,
                    OverlayKind::label,
                );
                if *kind == OverlayKind::Statistic {
                    field(
                        ui,
                        "Above",
                        "Smaller values are not drawn.",
                        slider(&mut spec.threshold, 0.0..=overlay.peak, "", 2),
                    );
                }
                field(ui, "Strength", "The overlay's opacity.", slider(&mut spec.opacity, 0.1..=1.0, "", 2));
                if let Some(mut follows) = moved_run.map(|run| overlay.follows_anatomy(spec, &run))
                    && check(
                        ui,
                        &mut follows,
                        "Moves with the anatomy",
                        "For an image drawn on the anatomy: it follows alignment and nudges.",
                    )
                {
                    spec.follows_anatomy = Some(follows);
                }
                ui.separator();
            });
            is_kept
        });
        if ui
            .button("Add overlay…")
            .on_hover_text("Adds a lesion mask, an atlas or another package's statistic map.")
            .clicked()
        {
            self.ask_for_path(Purpose::Overlay);
        }
    }
}
