//! Undo and redo of the settings and of how the maps are drawn.

use crate::render::View;
use crate::workspace::Workspace;

const DEPTH: usize = 200;

#[derive(Default)]
pub struct History {
    past: Vec<Workspace>,
    present: Option<Workspace>,
    future: Vec<Workspace>,
}

/// The crosshair and zoom go back only when the data do, since they belong to them.
fn restore(workspace: &mut Workspace, state: &Workspace) {
    let is_same_data = workspace.settings.inputs.is_same_run(&state.settings.inputs);
    let view = state.view.looking_like(if is_same_data { &workspace.view } else { &state.view });
    *workspace = Workspace { settings: state.settings.clone(), view: View { layout: state.view.layout, ..view } };
}

impl History {
    /// To be called when no drag is under way, so that a whole drag is one step.
    pub fn record(&mut self, workspace: &Workspace) {
        if let Some(before) = self.present.replace(workspace.clone()).filter(|before| before.differs_from(workspace)) {
            self.past.drain(..self.past.len().saturating_sub(DEPTH));
            self.past.push(before);
            self.future.clear();
        }
    }

    /// Drops the latest states if they failed, so that undo never returns to them.
    pub fn forget(&mut self, has_failed: impl Fn(&Workspace) -> bool) {
        while self.present.as_ref().is_some_and(&has_failed) {
            self.present = self.past.pop();
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub fn undo(&mut self, workspace: &mut Workspace) {
        Self::step(&mut self.past, &mut self.future, &mut self.present, workspace);
    }

    pub fn redo(&mut self, workspace: &mut Workspace) {
        Self::step(&mut self.future, &mut self.past, &mut self.present, workspace);
    }

    fn step(
        from: &mut Vec<Workspace>,
        to: &mut Vec<Workspace>,
        present: &mut Option<Workspace>,
        workspace: &mut Workspace,
    ) {
        if let Some(state) = from.pop() {
            to.push(workspace.clone());
            restore(workspace, &state);
            *present = Some(workspace.clone());
        }
    }
}
