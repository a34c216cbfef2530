//! The domains by name. A line here gives a domain its `--domain`, its `--depth` and the law tests.

use super::DynDomain;
use super::pattern::Pattern;

/// A built-in domain.
pub struct Registered {
    pub name: &'static str,
    pub description: &'static str,
    /// How many levels of functors it keeps unless told.
    pub depth: u32,
    pub plain: DynDomain,
    /// Under the Pattern construction, for a depth above 0.
    pub structured: DynDomain,
}

macro_rules! domains {
    ($($name:ident $(| $alias:ident)*: $domain:ty, depth $depth:literal, $description:literal;)*) => {
        /// The names of the built-in domains.
        pub fn domain_names() -> &'static [&'static str] {
            &[$(stringify!($name)),*]
        }

        /// The domain that has this name or alias.
        pub fn registered(name: &str) -> Option<Registered> {
            match name {
                $(stringify!($name) $(| stringify!($alias))* => Some(Registered {
                    name: stringify!($name),
                    description: $description,
                    depth: $depth,
                    plain: DynDomain::of::<$domain>(),
                    structured: DynDomain::of::<Pattern<$domain>>(),
                }),)*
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
