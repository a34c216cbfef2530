//! Giving up work whose result is no longer wanted. As in rust-analyzer this unwinds, so no caller has to pass it on.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    static CURRENT: RefCell<Option<Token>> = const { RefCell::new(None) };
}

#[derive(Clone, Default)]
pub struct Token(Arc<AtomicBool>);

impl Token {
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// The one that this thread obeys.
    pub fn current() -> Token {
        CURRENT.with_borrow(Option::clone).unwrap_or_default()
    }

    /// Runs `work`, whose [`checkpoint`]s on this thread obey the token.
    pub fn obeyed_by<T>(&self, work: impl FnOnce() -> T) -> T {
        let outer = CURRENT.replace(Some(self.clone()));
        let result = catch_unwind(AssertUnwindSafe(work));
        CURRENT.set(outer);
        result.unwrap_or_else(|panic| resume_unwind(panic))
    }
}

/// Unwinds, without a message, if this thread's work has been cancelled. Every long loop calls it.
#[inline]
pub fn checkpoint() {
    if CURRENT.with_borrow(|token| token.as_ref().is_some_and(Token::is_cancelled)) {
        resume_unwind(Box::new("cancelled"));
    }
}
