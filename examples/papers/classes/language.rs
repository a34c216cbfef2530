//! The object-oriented language of Figure 1. Separators may be left out, and a body may stand in `{}` or in `[]`.

use crate::common::tokens::{Result, Token, Tokens};

pub struct Class<'t> {
    pub name: Token<'t>,
    pub parent: Option<Token<'t>>,
    pub methods: Vec<Method<'t>>,
}

pub struct Method<'t> {
    /// `name/arity`
    pub signature: String,
    pub parameters: Vec<&'t str>,
    pub body: Vec<Instruction<'t>>,
}

pub enum Instruction<'t> {
    New {
        target: &'t str,
        class: Token<'t>,
    },
    Store {
        object: &'t str,
        field: &'t str,
        source: &'t str,
    },
    Load {
        target: &'t str,
        object: &'t str,
        field: &'t str,
    },
    /// The receiver is the first operand.
    Call {
        target: &'t str,
        method: &'t str,
        operands: Vec<&'t str>,
    },
    Return(&'t str),
}

pub fn parse(text: &str) -> Result<Vec<Class<'_>>> {
    let (mut tokens, mut classes) = (Tokens::of(text), Vec::new());
    let is_braced = tokens.eat("{");
    while !(if is_braced { tokens.eat("}") } else { tokens.is_at_end() }) {
        classes.push(class(&mut tokens)?);
        tokens.eat(",");
    }
    if !tokens.is_at_end() {
        return tokens.unexpected("the end");
    }
    check(&classes, tokens.peek()).map(|()| classes)
}

fn class<'t>(tokens: &mut Tokens<'t>) -> Result<Class<'t>> {
    tokens.expect("class")?;
    let (name, mut methods) = (tokens.name()?, Vec::<Method<'t>>::new());
    let parent = if tokens.eat("extends") { Some(tokens.name()?) } else { None };
    tokens.expect("{")?;
    while !tokens.eat("}") {
        let (name, parameters, mut body) = (tokens.name()?, texts(tokens.names()?), Vec::new());
        let signature = format!("{}/{}", name.text, parameters.len());
        if methods.iter().any(|it| it.signature == signature) {
            return name.error(format!("{signature} is defined twice in this class"));
        }
        let close = if tokens.eat("[") { "]" } else { tokens.expect("{").map(|()| "}")? };
        while !tokens.eat(close) {
            body.push(instruction(tokens)?);
            _ = tokens.eat(";") || tokens.eat(",");
        }
        methods.push(Method { signature, parameters, body });
        tokens.eat(",");
    }
    Ok(Class { name, parent, methods })
}

fn instruction<'t>(tokens: &mut Tokens<'t>) -> Result<Instruction<'t>> {
    if tokens.eat("ret") {
        return Ok(Instruction::Return(tokens.name()?.text));
    }
    let target = tokens.name().or_else(|_| tokens.unexpected("an instruction"))?.text;
    if tokens.eat(".") {
        let field = tokens.name()?.text;
        tokens.expect(":=")?;
        return Ok(Instruction::Store { object: target, field, source: tokens.name()?.text });
    }
    tokens.expect(":=")?;
    if tokens.eat("new") {
        return Ok(Instruction::New { target, class: tokens.name()? });
    }
    let object = tokens.name()?.text;
    tokens.expect(".")?;
    let member = tokens.name()?.text;
    Ok(match tokens.peek().text {
        "(" => Instruction::Call { target, method: member, operands: [vec![object], texts(tokens.names()?)].concat() },
        _ => Instruction::Load { target, object, field: member },
    })
}

fn texts(tokens: Vec<Token<'_>>) -> Vec<&str> {
    tokens.iter().map(|it| it.text).collect()
}

/// Each class that is named exists once, the hierarchy is a forest, and there is a place to start.
fn check(classes: &[Class<'_>], end: Token<'_>) -> Result<()> {
    let named = |name: Token<'_>| classes.iter().position(|it| it.name.text == name.text);
    for (index, Class { name, parent, methods }) in classes.iter().enumerate() {
        let created = methods
            .iter()
            .flat_map(|it| &it.body)
            .filter_map(|it| if let Instruction::New { class, .. } = it { Some(class) } else { None });
        let mut ancestors = std::iter::successors(Some(index), |&it| named(classes[it].parent?));
        if let Some(missing) = parent.iter().chain(created).find(|&&it| named(it).is_none()) {
            return missing.error(format!("there is no class `{}`", missing.text));
        } else if named(*name) != Some(index) {
            return name.error(format!("`{}` is defined twice", name.text));
        } else if ancestors.nth(classes.len()).is_some() {
            return name.error(format!("the superclasses of `{}` form a cycle", name.text));
        }
    }
    let starts =
        |class: &Class<'_>| class.name.text == "main" && class.methods.iter().any(|it| it.signature == "main/0");
    if classes.iter().any(starts) { Ok(()) } else { end.error("there is no class `main` with a method `main()`") }
}
