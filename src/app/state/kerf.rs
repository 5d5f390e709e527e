//! Applies the kerf. Its curves are worked out in the background, and then put into the document as one edit.

use std::sync::Arc;

use super::{Notice, State};
use crate::app::platform::{Report, TaskError, Work};
use crate::edit::{AppliedKerf, Edit, Revision};
use crate::fit::Cancel;
use crate::job::Job;

#[macro_rules_derive(Portable!)]
struct Applying {
    job: Arc<Job>,
    revision: Revision,
}

impl Work for Applying {
    type Output = (Revision, AppliedKerf);

    fn run(self, cancel: &Cancel, _: Report) -> Result<Self::Output, TaskError> {
        Ok((self.revision, AppliedKerf::new(&self.job, cancel)?))
    }
}

impl State {
    pub(super) fn start_applying_kerf(&mut self) {
        if let Some(job) = self.parts().map(|parts| parts.job.clone()) {
            let revision = self.editor.revision();
            self.cutter
                .applying
                .start(&self.context, Applying { job, revision });
        }
    }

    pub(super) fn receive_applied_kerf(&mut self) {
        match self.cutter.applying.take() {
            Some(Ok((revision, applied))) if revision == self.editor.revision() => {
                self.notice = Some(Notice {
                    is_error: applied.has_losses(),
                    ..Notice::news(applied.account(self.digits()))
                });
                self.edit(Edit::ApplyKerf(Box::new(applied)));
            }
            Some(Ok(_)) => self.report(Err(
                "the drawing changed meanwhile, so the kerf was not applied; apply it again",
            )),
            Some(Err(error)) => self.report(Err(error)),
            None => {}
        }
    }
}
