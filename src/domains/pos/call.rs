//! From a clause's variables to the arguments of a call, and back.

use smallvec::SmallVec;

use super::order::{Order, usual_level};
use super::{Pos, Sorted};
use crate::domains::bdd::{Bdd, Image, Level, Ref};
use crate::domains::{Term, Terms, Var, VarSet, Work};

/// An order for the arguments and their variables together, in which each argument stands just above
/// the variables that it brings in. With all arguments on top, a diagram would double with each.
#[derive(Default)]
struct Levels {
    /// The argument at each level that has one.
    positions: SmallVec<[Option<Var>; 32]>,
    /// Each variable with its level, in order.
    variables: SmallVec<[(Var, Var); 32]>,
    /// The level and variables of each argument that is more than a new name for one variable.
    definitions: SmallVec<[(Var, Sorted); 4]>,
    /// Whether two arguments have a variable in common.
    overlap: bool,
}

impl Levels {
    fn new(state: &Pos, arguments: Terms<'_>) -> Levels {
        let (mut levels, mut seen) = (Levels::default(), VarSet::default());
        for (i, argument) in (0..).zip(arguments.iter()) {
            let level = levels.positions.len() as Var;
            levels.positions.push(Some(i));
            let variables = state.levels_of(argument.variables());
            match variables[..] {
                [] => {}
                [x] if seen.insert(x.variable()) => levels.variables.push((x.variable(), level)),
                _ => {
                    for x in variables.iter().map(|x| x.variable()) {
                        if seen.insert(x) {
                            levels.variables.push((x, levels.positions.len() as Var));
                            levels.positions.push(None);
                        } else {
                            levels.overlap = true;
                        }
                    }
                    levels.definitions.push((level, variables));
                }
            }
        }
        levels.variables.sort_unstable();
        levels
    }

    fn of(&self, x: Var) -> Option<Level> {
        self.variables.binary_search_by_key(&x, |&(y, _)| y).ok().map(|index| usual_level(self.variables[index].1))
    }
}

impl Pos {
    pub(super) fn pattern(&self, arguments: Terms<'_>, work: &mut Work) -> Pos {
        let nonground = self.nonground_terms(arguments);
        // Of one variable that may be non-ground, there is no more to say.
        let dependencies = if nonground.len() > 1 { self.argument_dependencies(arguments, work) } else { None };
        Pos { nonground, dependencies: dependencies.unwrap_or_default(), order: Order::default() }
    }

    fn argument_dependencies(&self, arguments: Terms<'_>, work: &mut Work) -> Option<Bdd> {
        let levels = Levels::new(self, arguments);
        if self.dependencies.is_true() && !levels.overlap {
            return Some(Bdd::default());
        }
        let limit = self.node_limit(work).saturating_add(4 * levels.positions.len());
        let mut built = Bdd::build(limit, |builder| {
            let mut function =
                builder.substitute(&self.dependencies, |x| levels.of(x).map_or(Image::Exists, Image::Variable));
            for (level, variables) in levels.definitions.iter().rev() {
                let mut ys: Sorted = variables.iter().filter_map(|x| levels.of(x.variable())).collect();
                ys.sort_unstable();
                let definition = builder.iff_all(usual_level(*level), &ys);
                function = builder.and(definition, function);
            }
            function
        });
        if levels.positions.contains(&None) {
            let image =
                |level| levels.positions[level as usize].map(usual_level).map_or(Image::Exists, Image::Variable);
            built = built.and_then(|both| Bdd::build(limit, |builder| builder.substitute(&both, image)));
        }
        work.widened |= built.is_none();
        built
    }

    pub(super) fn match_success(&mut self, arguments: Terms<'_>, success: &Pos, work: &mut Work) {
        self.order.place(arguments.variables());
        let ground = (0..).zip(arguments.iter()).filter(|&(i, _)| !success.nonground.contains(i));
        self.make_ground(&ground.flat_map(|(_, argument)| argument.variables()).collect());
        if success.dependencies.is_true() || self.nonground.is_empty() {
            return;
        }
        self.constrain(work, |this, builder| {
            let image = |term: Term<'_>| match term.as_var() {
                Some(y) if this.nonground.contains(y) => Image::Variable(this.order.level(y)),
                Some(_) => Image::Function(Ref::TRUE),
                None => match this.levels_of(term.variables())[..] {
                    [y] => Image::Variable(y),
                    ref ys => Image::Function(builder.all(ys)),
                },
            };
            let images: SmallVec<[Image; 32]> = arguments.iter().map(image).collect();
            builder.substitute(&success.dependencies, |i| images.get(i as usize).copied().unwrap_or(Image::Exists))
        });
    }
}
