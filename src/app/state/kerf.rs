//! Applies the kerf. Its curves are worked out in the background, and then put into the document as one edit.

use super::{Notice, State};
use crate::edit::{AppliedKerf, Edit};

impl State {
    pub(super) fn start_applying_kerf(&mut self) {
        if let Some(job) = self.parts().map(|parts| parts.job.clone()) {
            let revision = self.editor.revision();
            self.cutter.applying.start(&self.context, move |cancel| {
                Ok((revision, AppliedKerf::new(&job, cancel)?))
            });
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
