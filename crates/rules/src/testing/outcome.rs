//! Assertions on refusals. They name a problem by its code, as the API does.

use model::{Refusal, RefusalKind, Result};

pub trait Outcome: Sized {
    #[track_caller]
    fn refusal(self) -> Refusal;

    #[track_caller]
    fn refused(self, kind: RefusalKind, code: &str) -> Refusal {
        let refusal = self.refusal();
        assert_eq!((refusal.problem.kind(), refusal.problem.code().as_str()), (kind, code), "{refusal}");
        refusal
    }

    /// The input was refused, and this field has this problem.
    #[track_caller]
    fn invalid(self, field: &str, code: &str) {
        let refusal = self.refusal();
        assert!(refusal.fields.iter().any(|(found, problem)| found == field && problem.code() == code), "{refusal:?}");
        assert_eq!(refusal.problem.kind(), RefusalKind::Invalid, "{refusal}");
    }
}

impl<T> Outcome for Result<T> {
    fn refusal(self) -> Refusal {
        let Err(refusal) = self else { panic!("it was allowed") };
        refusal
    }
}
