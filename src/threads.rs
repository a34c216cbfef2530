//! Doing two things at once.

use crate::cancellation::Token;

/// Runs `own` on this thread, and `other` on another if `is_parallel`. Cancelling this thread's work stops both.
pub fn beside<A, B: Send>(is_parallel: bool, own: impl FnOnce() -> A, other: impl FnOnce() -> B + Send) -> (A, B) {
    if !is_parallel {
        return (own(), other());
    }
    let (token, mut second) = (Token::current(), None);
    let first = rayon::in_place_scope(|scope| {
        scope.spawn(|_| second = Some(token.obeyed_by(other)));
        own()
    });
    (first, second.expect("the scope has waited for it"))
}
