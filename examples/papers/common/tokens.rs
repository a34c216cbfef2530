//! Words, numbers and signs with their places. A comment runs from `#` to the end of its line.

const KEYWORDS: &str = "if then else fi while do od read write proc end call let in class extends new ret";
const LONG_SIGNS: [&str; 4] = [":=", "!=", "<=", ">="];
/// The parsers are recursive.
const DEEPEST: usize = 200;

#[derive(Debug)]
pub struct Error {
    pub line: usize,
    pub column: usize,
    pub cause: String,
}

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Copy, Debug)]
pub struct Token<'t> {
    /// Empty at the end of the text.
    pub text: &'t str,
    pub line: usize,
    pub column: usize,
}

impl Token<'_> {
    pub fn error<T>(&self, cause: impl Into<String>) -> Result<T> {
        Err(Error { line: self.line, column: self.column, cause: cause.into() })
    }

    pub fn is_name(&self) -> bool {
        self.text.starts_with(is_letter) && !KEYWORDS.split(' ').any(|it| it == self.text)
    }

    pub fn is_number(&self) -> bool {
        self.text.starts_with(|it: char| it.is_ascii_digit())
    }
}

fn is_letter(character: char) -> bool {
    character.is_alphabetic() && character != 'λ' || character == '_'
}

pub struct Tokens<'t> {
    all: Vec<Token<'t>>,
    pub position: usize,
    depth: usize,
}

impl<'t> Tokens<'t> {
    pub fn of(text: &'t str) -> Self {
        let (mut all, mut end) = (Vec::new(), Token { text: "", line: 1, column: 1 });
        for (whole, line) in text.trim_start_matches('\u{feff}').lines().zip(1..) {
            let (mut rest, mut column) = (whole, 1);
            while let Some(first) = rest.chars().next().filter(|&it| it != '#') {
                let length = match rest.find(|it: char| !is_letter(it) && !it.is_ascii_digit()).unwrap_or(rest.len()) {
                    0 if LONG_SIGNS.iter().any(|sign| rest.starts_with(sign)) => 2,
                    0 => first.len_utf8(),
                    word => word,
                };
                let token = Token { text: &rest[..length], line, column };
                (rest, column) = (&rest[length..], column + token.text.chars().count());
                if !first.is_whitespace() {
                    all.push(token);
                    end = Token { text: "", line, column };
                }
            }
        }
        all.push(end);
        Tokens { all, position: 0, depth: 0 }
    }

    pub fn peek(&self) -> Token<'t> {
        self.all[self.position]
    }

    pub fn is_at_end(&self) -> bool {
        self.peek().text.is_empty()
    }

    /// Passes the next token, if it is this one.
    pub fn eat(&mut self, text: &str) -> bool {
        let is_there = self.peek().text == text;
        self.position += usize::from(is_there);
        is_there
    }

    pub fn unexpected<T>(&self, wanted: &str) -> Result<T> {
        let found = if self.is_at_end() { "the end".into() } else { format!("`{}`", self.peek().text.escape_debug()) };
        self.peek().error(format!("expected {wanted}, found {found}"))
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { self.unexpected(&format!("`{text}`")) }
    }

    pub fn name(&mut self) -> Result<Token<'t>> {
        let token = self.peek();
        if token.is_name() && self.eat(token.text) { Ok(token) } else { self.unexpected("a name") }
    }

    pub fn number(&mut self) -> Result<i64> {
        let text = self.peek().text;
        let number = text.parse().or_else(|_| self.unexpected("a number of at most 18 digits"))?;
        self.eat(text);
        Ok(number)
    }

    /// `(a, b)`
    pub fn names(&mut self) -> Result<Vec<Token<'t>>> {
        let mut names = Vec::new();
        self.expect("(")?;
        while !self.eat(")") {
            if !names.is_empty() && !self.eat(",") {
                return self.unexpected("`,` or `)`");
            }
            names.push(self.name()?);
        }
        Ok(names)
    }

    /// `(a)`
    pub fn argument(&mut self) -> Result<Token<'t>> {
        self.expect("(")?;
        let name = self.name()?;
        self.expect(")").map(|()| name)
    }

    /// Reads a part that may have parts of its own kind.
    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == DEEPEST {
            return self.peek().error(format!("this is nested more than {DEEPEST} deep"));
        }
        self.depth += 1;
        read(self).inspect(|_| self.depth -= 1)
    }

    /// What has been read from this position on, with single spaces.
    pub fn text_since(&self, start: usize) -> String {
        let mut text = String::new();
        for (index, token) in self.all[start..self.position].iter().enumerate() {
            let touches =
                |last: Token<'_>| (last.line, last.column + last.text.chars().count()) == (token.line, token.column);
            text.extend([if index == 0 || touches(self.all[start + index - 1]) { "" } else { " " }, token.text]);
        }
        text
    }
}
