//! The domains by name. A line here gives a domain its `--domain`, its `--depth` and the law tests.

use super::Domain;
use super::pattern::Pattern;

/// Something to do with whichever domain is named.
pub trait DomainVisitor {
    type Output;

    fn visit<D: Domain>(self) -> Self::Output;
}

macro_rules! domains {
    ($($name:ident $(| $alias:ident)*: $domain:ty, depth $depth:literal, $description:literal;)*) => {
        /// The names of the built-in domains.
        pub fn domain_names() -> &'static [&'static str] {
            &[$(stringify!($name)),*]
        }

        /// Resolves an alias.
        pub fn canonical_name(name: &str) -> Option<&'static str> {
            match name {
                $(stringify!($name) $(| stringify!($alias))* => Some(stringify!($name)),)*
                _ => None,
            }
        }

        /// What a domain is, and how many levels of functors it keeps unless told.
        pub fn describe(name: &str) -> Option<(&'static str, u32)> {
            match canonical_name(name)? {
                $(stringify!($name) => Some(($description, $depth)),)*
                _ => None,
            }
        }

        /// Visits the domain, under the Pattern construction if `structured`.
        pub fn with_domain<V: DomainVisitor>(name: &str, structured: bool, visitor: V) -> Option<V::Output> {
            match canonical_name(name)? {
                $(stringify!($name) if structured => Some(visitor.visit::<Pattern<$domain>>()),
                  stringify!($name) => Some(visitor.visit::<$domain>()),)*
                _ => None,
            }
        }

        $(#[cfg(test)]
        mod $name {
            use super::*;

            #[test]
            fn keeps_the_laws() {
                crate::domains::laws::check_laws::<$domain>();
            }

            #[test]
            fn keeps_the_laws_under_structure() {
                crate::domains::laws::check_laws::<Pattern<$domain>>();
            }
        })*
    };
}

domains! {
    frs | sr: crate::domains::frs::Frs, depth 0, "Free × Repeat × Sharing (Sundararajan)";
    js: crate::domains::js::Js, depth 0, "pair-sharing with linearity (Jones and Søndergaard)";
    jl: crate::domains::jl::Jl, depth 0, "set-sharing (Jacobs and Langen)";
    pos: crate::domains::pos::Pos, depth 0, "groundness dependencies as positive Boolean functions";
    pspos: crate::domains::pspos::PsPos, depth 0, "pair-sharing, Pos and linearity (Fecht and Seidl)";
    compcon: crate::domains::compcon::CompCon, depth 0, "atomic or compound (Fecht and Seidl)";
    best: crate::domains::best::Best, depth 3, "structure over set-sharing, freeness, linearity and Pos";
}
