//! Giving up work whose result is no longer wanted. As in rust-analyzer this unwinds, so no caller has to pass it on.

use std::cell::RefCell;
use std::panic::resume_unwind;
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

    /// From now on, this thread's [`checkpoint`]s obey it.
    pub fn install(&self) {
        CURRENT.set(Some(self.clone()));
    }
}

/// Unwinds, without a message, if this thread's work has been cancelled. Every long loop calls it.
#[inline]
pub fn checkpoint() {
    if CURRENT.with_borrow(|token| token.as_ref().is_some_and(Token::is_cancelled)) {
        resume_unwind(Box::new("cancelled"));
    }
}
