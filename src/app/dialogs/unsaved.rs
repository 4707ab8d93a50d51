//! The question before quitting with a changed workspace.

use eframe::egui::{Context, Ui, ViewportCommand};

use super::{Answer, Dialog, buttons, heading};
use crate::app::App;
use crate::words::file_name;

impl App {
    pub(in crate::app) fn hold_back_quitting(&mut self, context: &Context) {
        if context.input(|input| input.viewport().close_requested()) && self.has_unsaved_changes() {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            self.dialog = Some(Dialog::Unsaved);
        }
    }
}

pub(super) fn show(ui: &mut Ui, app: &mut App) -> Answer {
    heading(ui, "Save before quitting?", 400.0);
    ui.label(format!("{} does not hold your latest changes.", app.file.as_deref().map(file_name).unwrap_or_default()));
    ui.add_space(8.0);
    let row = ui
        .horizontal(|ui| (ui.button("Quit without saving").clicked(), buttons(ui, Some("Save and quit"), true, true)));
    let (is_discarded, answer) = row.inner;
    app.file.take_if(|_| is_discarded);
    let answer = if is_discarded { Answer::Accept } else { answer };
    if answer == Answer::Accept && app.file.is_some() {
        app.save();
    }
    if answer == Answer::Accept && !app.has_unsaved_changes() {
        ui.ctx().send_viewport_cmd(ViewportCommand::Close);
    }
    answer
}
