//! Marks: what may be anywhere in a term, where a token tells only of its root.

use crate::normaliser::Taint;

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Marks: u16 {
        /// An argument of its root may be replaced. The next bits say so of the terms one, two, and more levels down, so
        /// that what is taken out of a counter or a context is not mutable for that.
        const MUTABLE = 1;
        /// The new argument may have variables. Like `MUTABLE`, it has a bit for each of four depths.
        const REFILLED = 1 << 4;
        const BY_DEPTH = 0xff;
        const ESCAPED = 1 << 8;
        const VOLATILE = 1 << 9;
        /// The term is a variable that nothing else holds.
        const FRESH = 1 << 10;
        /// It is a variable that something else may hold.
        const SHARED = 1 << 11;
        /// It is, or has, such a variable.
        const OPEN = 1 << 12;
        /// It has an atom, or a compound, whose name is nowhere in the program.
        const MADE_ATOM = 1 << 13;
        const MADE_COMPOUND = 1 << 14;
        /// It has a compound that was built from a name, and so may have an arity that is not written.
        const REBUILT = 1 << 15;

        const MADE = Self::MADE_ATOM.bits() | Self::MADE_COMPOUND.bits();
        const UNBOUND = Self::FRESH.bits() | Self::SHARED.bits();
        const VARIABLES = Self::UNBOUND.bits() | Self::OPEN.bits();
        /// What a ground term cannot have.
        const OF_VARIABLES = Self::VARIABLES.bits() | Self::ESCAPED.bits() | Self::VOLATILE.bits();
    }
}

const ROOT: u16 = 0x11;
const DEEPEST: u16 = 0x88;

impl Marks {
    pub fn has_variables(self) -> bool {
        self.intersects(Marks::VARIABLES)
    }

    fn with_depths(self, change: impl Fn(u16) -> u16) -> Marks {
        (self - Marks::BY_DEPTH) | Marks::from_bits_retain(change((self & Marks::BY_DEPTH).bits()))
    }

    /// The marks of an argument of such a term.
    pub fn of_argument(self) -> Marks {
        let shared = if self.contains(Marks::OPEN) { Marks::SHARED } else { Marks::empty() };
        (self.with_depths(|bits| (bits & !ROOT) >> 1 | bits & DEEPEST) - Marks::FRESH) | shared
    }

    /// The marks of a compound that has such an argument.
    pub fn of_whole(self) -> Marks {
        self.with_depths(|bits| (bits & !DEEPEST) << 1 | bits & DEEPEST) - Marks::UNBOUND
    }

    /// The marks of a term that has such a term, or a part of one, anywhere.
    pub fn at_any_depth(self) -> Marks {
        let all = |bits: u16, group: u16| if bits & group == 0 { 0 } else { group };
        self.of_argument().with_depths(|_| all(self.bits(), 0x0f) | all(self.bits(), 0xf0))
    }

    /// What a term with the marks `other` gains when it is unified with such a term.
    pub fn bound_into(self, other: Marks) -> Marks {
        match other {
            _ if other.intersects(Marks::UNBOUND) => self,
            _ if other.contains(Marks::OPEN) => self.with_depths(|bits| bits & !ROOT) - Marks::UNBOUND,
            _ => Marks::empty(),
        }
    }

    pub fn taint(self) -> Taint {
        let all = self.at_any_depth();
        let pairs = [
            (Marks::MUTABLE, Taint::MUTABLE),
            (Marks::REFILLED, Taint::REFILLED),
            (Marks::ESCAPED, Taint::ESCAPED),
            (Marks::VOLATILE, Taint::VOLATILE),
        ];
        pairs.into_iter().filter(|it| all.contains(it.0)).map(|it| it.1).collect()
    }
}
