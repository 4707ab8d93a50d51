//! Undo and redo of the settings.

use crate::workspace::Workspace;

const DEPTH: usize = 200;

#[derive(Default)]
pub struct History {
    past: Vec<Workspace>,
    present: Option<Workspace>,
    future: Vec<Workspace>,
}

/// The view goes back too only when the data do, since it belongs to them.
fn restore(workspace: &mut Workspace, state: &Workspace) {
    if workspace.settings.inputs.bold != state.settings.inputs.bold {
        workspace.view = state.view.clone();
    }
    workspace.settings = state.settings.clone();
}

impl History {
    /// To be called when no drag is under way, so that a whole drag is one step.
    pub fn record(&mut self, workspace: &Workspace) {
        if let Some(before) =
            self.present.replace(workspace.clone()).filter(|before| before.settings != workspace.settings)
        {
            self.past.drain(..self.past.len().saturating_sub(DEPTH));
            self.past.push(before);
            self.future.clear();
        }
    }

    /// Drops a state that failed, so that undo never returns to it.
    pub fn forget(&mut self, failed: &Workspace) {
        if self.present.as_ref().is_some_and(|present| present.settings == failed.settings) {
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
