//! What a stretch of code does to the number of answers.

use smallvec::SmallVec;

use super::values::Test;

/// Further tests are taken for failures that nothing explains.
const MOST_TESTS: usize = 16;

/// The default is that of `true`. Raising an error and running for ever are not failing.
#[derive(Clone, Debug, Default)]
pub struct Course {
    /// Each success has passed these, before any cut.
    pub tests: SmallVec<[Test; 2]>,
    /// It may fail without having cut, even where the tests hold.
    pub may_fail: bool,
    pub may_fail_after_cut: bool,
    pub may_cut: bool,
    /// Each success has passed a cut.
    pub commits: bool,
    pub may_repeat: bool,
    pub may_leave_choice: bool,
    /// It may bind a variable that is not new, and so wake a goal.
    pub may_bind: bool,
}

impl Course {
    pub fn failing() -> Course {
        Course { may_fail: true, ..Course::default() }
    }

    pub fn cut() -> Course {
        Course { may_cut: true, commits: true, ..Course::default() }
    }

    /// Claims nothing.
    pub fn unknown() -> Course {
        Course { may_repeat: true, may_leave_choice: true, ..Course::failing() }
    }

    /// Without a test, the reason is not known.
    pub fn require(&mut self, test: Option<Test>) {
        self.may_fail_after_cut |= self.may_cut;
        match test.filter(|_| self.tests.len() < MOST_TESTS) {
            _ if self.commits => {}
            Some(test) => self.tests.push(test),
            None => self.may_fail = true,
        }
    }

    /// Whether it cannot fail, short of after a cut.
    pub fn passes(&self) -> bool {
        !self.may_fail && self.tests.is_empty()
    }

    pub fn is_sure(&self) -> bool {
        self.passes() && !self.may_fail_after_cut
    }

    pub fn then(&mut self, next: Course) {
        next.tests.iter().for_each(|&test| self.require(Some(test)));
        if next.may_fail {
            self.require(None);
        }
        self.may_fail_after_cut |= next.may_fail_after_cut;
        self.may_cut |= next.may_cut;
        self.commits |= next.commits;
        self.may_repeat = next.may_repeat || self.may_repeat && !next.commits;
        self.may_leave_choice = next.may_leave_choice || self.may_leave_choice && !next.commits;
    }

    /// Covers both, where it is not known which of them runs.
    pub fn either(mut self, other: Course) -> Course {
        self.may_fail |= other.may_fail || self.tests != other.tests;
        self.tests.retain(|test| other.tests.contains(test));
        self.may_fail_after_cut |= other.may_fail_after_cut;
        self.may_cut |= other.may_cut;
        self.commits &= other.commits;
        self.may_repeat |= other.may_repeat;
        self.may_leave_choice |= other.may_leave_choice;
        self.may_bind |= other.may_bind;
        self
    }

    /// With only its first answer.
    pub fn once(self) -> Course {
        Course { may_repeat: false, may_leave_choice: false, ..self }
    }

    /// As a goal that a cut inside it does not reach past.
    pub fn enclosed(self) -> Course {
        Course {
            may_fail: self.may_fail || self.may_fail_after_cut,
            may_fail_after_cut: false,
            may_cut: false,
            commits: false,
            ..self
        }
    }

    /// That of `\+`, for a goal that may both succeed and fail.
    pub fn negated(&self) -> Course {
        let mut negation = Course::default();
        negation.require(if let (&[only], false) = (&self.tests[..], self.may_fail) {
            Some(only.negated())
        } else {
            None
        });
        negation
    }

    pub fn forget_tests(&mut self) {
        self.may_fail |= !std::mem::take(&mut self.tests).is_empty();
    }
}
