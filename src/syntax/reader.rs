//! Reads a text clause by clause: chooses among the readings of a clause, and recovers from errors.

use super::lexer::{Habits, Kind, Lexer, Tokens};
use super::parser::{Parser, Stacks};
use super::source::before_end_mark;
use super::{Arena, Atom, Atoms, Dialect, Operators, Source, Span, Syntax, SyntaxError, TermId};

pub type Read = Result<ReadTerm, SyntaxError>;

#[derive(Clone, Debug)]
pub struct ReadTerm {
    pub term: TermId,
    pub variable_count: u32,
    /// All but `_`, in order of first occurrence.
    pub named_variables: Vec<(u32, Atom)>,
    /// From the first token through the full stop.
    pub span: Span,
}

#[derive(Debug)]
pub struct Reader<'a> {
    text: &'a str,
    position: usize,
    full_stop_optional: bool,
    /// How many more bytes may be scanned. Second readings stop when it runs out, which keeps the time linear.
    allowance: usize,
    tokens: Tokens,
    stacks: Stacks,
}

/// What a clause is read with and into.
struct Context<'a> {
    syntax: &'a Syntax,
    terms: &'a mut Arena,
    atoms: &'a mut Atoms,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str) -> Reader<'a> {
        let text = before_end_mark(text);
        let script = text.trim_start_matches('\u{feff}').starts_with("#!");
        Reader {
            text,
            position: if script { text.find('\n').unwrap_or(text.len()) } else { 0 },
            full_stop_optional: false,
            allowance: text.len().saturating_mul(16).saturating_add(1 << 20),
            tokens: Tokens::default(),
            stacks: Stacks::default(),
        }
    }

    /// The next clause. After an error, reading resumes at the clause that follows.
    pub fn next_term(&mut self, syntax: &Syntax, terms: &mut Arena, atoms: &mut Atoms) -> Option<Read> {
        // Decoding may turn one byte into three.
        if self.text.len() > 3 * Source::MAX_BYTES {
            (self.text, self.position) = ("", 0);
            return Some(Err(SyntaxError::new(Span::default(), "the text is too large")));
        }
        let context = &mut Context { syntax, terms, atoms };
        let (start, habits) = (self.position, usual_habits(context));
        self.position = self.scan(start, habits, context);
        if self.tokens.list[0].kind == Kind::EndOfText && self.tokens.error.is_none() {
            return None;
        }
        let result = match self.parse(&syntax.operators, context) {
            Ok(read) if self.tokens.hides_full_stop => Ok(self.swallowed(start, habits, context).unwrap_or(read)),
            Ok(read) => Ok(read),
            Err(error) => {
                let error = self.recover(*error);
                self.assertion(context).or_else(|| self.older_reading(start, habits, context)).ok_or(error)
            }
        };
        self.position = result.as_ref().map_or_else(|error| error.clause.end, |read| read.span.end) as usize;
        Some(result)
    }

    /// The offset at which the next clause is read.
    pub fn position(&self) -> usize {
        self.position
    }

    /// Reads the clause at `position` once more, with other settings. Reading goes on where it would have.
    pub fn reread(&self, position: usize, syntax: &Syntax, terms: &mut Arena, atoms: &mut Atoms) -> Option<ReadTerm> {
        Reader { text: self.text, position, ..Reader::new("") }.next_term(syntax, terms, atoms)?.ok()
    }

    /// Goes on reading at this offset.
    pub fn seek(&mut self, position: usize) {
        self.position = position;
    }

    /// From each `%` to the end of its line, in all that has been read.
    pub fn into_comments(self) -> Vec<Span> {
        self.tokens.comments
    }

    fn scan(&mut self, position: usize, habits: Habits, context: &mut Context) -> usize {
        let (text, syntax) = (self.text, context.syntax);
        let end = Lexer { text, position, syntax, habits, atoms: context.atoms, tokens: &mut self.tokens }.clause();
        self.allowance = self.allowance.saturating_sub(end - position);
        end
    }

    /// Of a fault in a token and a fault in their order, the earlier is the error.
    fn parse(&mut self, operators: &Operators, context: &mut Context) -> Result<ReadTerm, Box<SyntaxError>> {
        let parser = Parser {
            text: self.text,
            tokens: &self.tokens.list,
            dialect: context.syntax.dialect,
            operators,
            terms: context.terms,
            atoms: context.atoms,
            stacks: &mut self.stacks,
            next: 0,
            depth: 0,
        };
        let result = parser.clause(self.full_stop_optional);
        let Some(lexical) = &self.tokens.error else { return result };
        let last_valid = self.tokens.list.iter().rfind(|token| token.span.end <= lexical.span.start);
        match result {
            Err(error) if last_valid.is_some_and(|token| error.span.start < token.span.start) => Err(error),
            _ => Err(lexical.clone()),
        }
    }

    /// The clause just scanned, if it is a directive in Ciao's assertion language.
    fn assertion(&mut self, context: &mut Context) -> Option<ReadTerm> {
        const OPENINGS: &str = "trust entry pred check checked true false calls success comp prop regtype exit decl";
        let [neck, word, ..] = self.tokens.list[..] else { return None };
        let (Dialect::Auto, Kind::Name(Atom::NECK), Kind::Name(word)) = (context.syntax.dialect, neck.kind, word.kind)
        else {
            return None;
        };
        OPENINGS.split(' ').find(|&opening| opening == context.atoms.text(word))?;
        self.parse(&context.syntax.operators.with_assertions(context.atoms), context).ok()
    }

    /// The clause at `start`, by the first of the older habits with which it reads.
    fn older_reading(&mut self, start: usize, usual: Habits, context: &mut Context) -> Option<ReadTerm> {
        older_habits(usual, context.syntax).find_map(|habits| self.reading(start, habits, context))
    }

    /// With older habits no quoted text may span lines, so that a misread quote cannot hide the clauses after it.
    fn reading(&mut self, start: usize, habits: Habits, context: &mut Context) -> Option<ReadTerm> {
        if self.allowance == 0 {
            return None;
        }
        self.scan(start, habits, context);
        if self.tokens.multiline.is_some() {
            return None;
        }
        self.parse(&context.syntax.operators, context).ok()
    }

    /// If the clause just read is several whole clauses by older habits, the first of those.
    fn swallowed(&mut self, start: usize, usual: Habits, context: &mut Context) -> Option<ReadTerm> {
        let end = self.position as u32;
        older_habits(usual, context.syntax).find_map(|habits| {
            let first = self.reading(start, habits, context).filter(|first| first.span.end < end)?;
            let mut reached = first.span.end;
            while reached < end {
                match self.reading(reached as usize, habits, context) {
                    Some(next) => reached = next.span.end,
                    // By these habits the full stop lay in a last comment.
                    None if reached > first.span.end && self.tokens.list[0].span.start >= end => break,
                    None => return None,
                }
            }
            Some(first)
        })
    }

    /// Says how much of the text the error in the clause just scanned costs.
    fn recover(&self, mut error: SyntaxError) -> SyntaxError {
        let first = self.tokens.list[0];
        let mut end = self.position;
        if let Some(quoted) = self.tokens.multiline.filter(|&quoted| self.lacks_closing_quote(quoted, &error)) {
            let opening = Span { start: quoted.start, end: quoted.start + 1 };
            error = SyntaxError::new(opening, "this quote is not closed on its line");
            if self.allowance > 0 {
                end = line_ending_in_dot(&self.text[..end], quoted.start as usize).unwrap_or(end);
            }
        }
        error.clause = Span { start: first.span.start.min(error.span.start), end: end as u32 };
        let name = |index: usize| match self.tokens.list.get(index)?.kind {
            Kind::Name(name) | Kind::QuotedName(name) => Some(name),
            _ => None,
        };
        error.head = name(0).map(|first| (first, name(2).filter(|_| name(1) == Some(Atom::COLON))));
        error.names = (0..self.tokens.list.len()).filter_map(name).collect();
        error
    }

    /// Whether a text of several lines seems to end at what was meant to open another.
    fn lacks_closing_quote(&self, quoted: Span, error: &SyntaxError) -> bool {
        let after = self.tokens.list.iter().find(|token| token.span.start >= quoted.end);
        let fits = after.is_some_and(|token| match token.kind {
            Kind::Comma | Kind::Close | Kind::CloseList | Kind::CloseCurly | Kind::Bar | Kind::FullStop => true,
            Kind::Name(_) => token.span.start > quoted.end && token.span != error.span,
            _ => false,
        });
        error.span.start >= quoted.start && !fits
    }
}

/// The offset after the first dot past `start` that ends a line.
fn line_ending_in_dot(text: &str, start: usize) -> Option<usize> {
    let mut after_dots = text[start..].match_indices('.').map(|(offset, _)| start + offset + 1);
    after_dots.find(|&after| text[after..].trim_start_matches([' ', '\t', '\r']).starts_with(['\n', '%']))
}

fn usual_habits(context: &Context) -> Habits {
    let Context { syntax, atoms, .. } = context;
    // A program that makes the backquote an operator has said what it means by it.
    let declared = || atoms.get("`").is_some_and(|name| syntax.operators.roles(name).is_operator());
    Habits {
        escapes: syntax.character_escapes.unwrap_or(true),
        back_quotes: syntax.back_quotes.filter(|_| syntax.dialect != Dialect::Auto || !declared()),
    }
}

/// The DEC-10 habits that no flag has ruled out, the smaller departures first.
fn older_habits(usual: Habits, syntax: &Syntax) -> impl Iterator<Item = Habits> + use<> {
    let backquote = syntax.dialect == Dialect::Auto && usual.back_quotes.is_some();
    let backslash = syntax.character_escapes.is_none();
    [
        backquote.then_some(Habits { back_quotes: None, ..usual }),
        backslash.then_some(Habits { escapes: false, ..usual }),
        (backquote && backslash).then_some(Habits { escapes: false, back_quotes: None }),
    ]
    .into_iter()
    .flatten()
}

/// Reads a text that is one term, with or without a full stop.
pub fn read_query(text: &str, syntax: &Syntax, terms: &mut Arena, atoms: &mut Atoms) -> Result<ReadTerm, SyntaxError> {
    let mut reader = Reader { full_stop_optional: true, ..Reader::new(text) };
    let nothing = || Err(SyntaxError::new(Span::default(), "expected a term, found the end of the text"));
    let read = reader.next_term(syntax, terms, atoms).unwrap_or_else(nothing)?;
    match reader.next_term(syntax, terms, atoms) {
        None => Ok(read),
        Some(more) => {
            let span = more.map_or_else(|error| error.clause, |more| more.span);
            Err(SyntaxError::new(span, "expected one term, found more after its full stop"))
        }
    }
}
