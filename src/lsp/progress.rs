//! Telling the editor how far the check of a script has come.

use lsp_types::notification::Progress;
use lsp_types::request::WorkDoneProgressCreate;
use lsp_types::{
    NumberOrString, ProgressParams, ProgressParamsValue, WorkDoneProgress, WorkDoneProgressBegin,
    WorkDoneProgressCreateParams, WorkDoneProgressEnd, WorkDoneProgressReport,
};

use super::transport;

/// The progress of one worker. Nothing may be said under its token until the editor has accepted that.
pub(super) struct Meter {
    /// Also the id of the request that asks for it.
    token: String,
    title: String,
    is_begun: bool,
    /// The theorem that is being checked, and the percentage that is done.
    latest: Option<(String, u32)>,
    is_over: bool,
}

impl Meter {
    pub(super) fn new(worker: u64, title: String) -> Meter {
        let token = format!("check-{worker}");
        transport::ask::<WorkDoneProgressCreate>(
            &token,
            WorkDoneProgressCreateParams { token: NumberOrString::String(token.clone()) },
        );
        Meter { token, title, is_begun: false, latest: None, is_over: false }
    }

    pub(super) fn is_of(&self, worker: u64) -> bool {
        self.token == format!("check-{worker}")
    }

    /// Whether the response with this `id` is the one that it waits for.
    pub(super) fn awaits(&self, id: &serde_json::Value) -> bool {
        !self.is_begun && *id == self.token
    }

    /// Starts to show, now that the editor has accepted the token.
    pub(super) fn begin(&mut self) {
        self.is_begun = true;
        let (message, percentage) = self.latest.clone().unzip();
        let percentage = percentage.or(Some(0));
        self.send(WorkDoneProgress::Begin(WorkDoneProgressBegin {
            title: self.title.clone(),
            cancellable: None,
            message,
            percentage,
        }));
        if self.is_over {
            self.end();
        }
    }

    pub(super) fn report(&mut self, theorem: &str, percentage: u32) {
        self.latest = Some((theorem.to_owned(), percentage));
        let (message, percentage) = self.latest.clone().unzip();
        self.send(WorkDoneProgress::Report(WorkDoneProgressReport {
            cancellable: None,
            message,
            percentage,
        }));
    }

    pub(super) fn end(&mut self) {
        self.is_over = true;
        self.send(WorkDoneProgress::End(WorkDoneProgressEnd::default()));
    }

    /// Whether it has nothing more to say.
    pub(super) fn is_spent(&self) -> bool {
        self.is_begun && self.is_over
    }

    fn send(&self, progress: WorkDoneProgress) {
        if self.is_begun {
            let token = NumberOrString::String(self.token.clone());
            transport::notify::<Progress>(ProgressParams {
                token,
                value: ProgressParamsValue::WorkDone(progress),
            });
        }
    }
}
