//! Tokens into a graph, by recursive descent.
//!
//! ```text
//! comparison = sum { ("<" | "<=" | ">" | ">=" | "==" | "!=") sum }
//! sum        = product { ("+" | "-") product }
//! product    = signed { ("*" | "/") signed }
//! signed     = ("+" | "-") signed | atom [ "^" signed ]
//! atom       = number | name | name "(" comparison { "," comparison } ")" | "(" comparison ")"
//! ```

use std::collections::BTreeMap;
use std::ops::Range;

use crate::functions::Function;
use crate::graph::{Graph, Id};
use crate::lexer::{Token, Tokens};
use crate::operation::{Binary, Unary};
use crate::{Error, MAX_NESTING, MAX_OPERATIONS};

pub(crate) type Names = BTreeMap<String, Id>;

/// Adds a formula to the graph. `later` are further names to offer when one is unknown.
pub(crate) fn parse(
    tokens: &Tokens,
    graph: &mut Graph,
    names: &Names,
    later: &[&str],
) -> Result<Id, Error> {
    let mut parser = Parser {
        rest: tokens,
        depth: 0,
        graph,
        names,
        later,
    };
    let root = parser.comparison()?;
    match parser.peek() {
        Token::End => Ok(root),
        _ => Err(parser.unexpected_after_value()),
    }
}

struct Parser<'a> {
    /// Never empty, as nothing takes the end.
    rest: &'a [(Token<'a>, Range<usize>)],
    depth: usize,
    graph: &'a mut Graph,
    names: &'a Names,
    later: &'a [&'a str],
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Token<'a> {
        self.rest[0].0
    }

    fn span(&self) -> Range<usize> {
        self.rest[0].1.clone()
    }

    fn advance(&mut self) {
        self.rest = &self.rest[1..];
    }

    /// Takes the next token if it is one of these symbols, and gives what goes with it.
    fn take<T: Copy>(&mut self, symbols: &[(&'static str, T)]) -> Option<T> {
        let next = self.peek();
        let &(_, meaning) = symbols.iter().find(|(s, _)| next == Token::Symbol(s))?;
        self.advance();
        Some(meaning)
    }

    fn skip(&mut self, symbol: &'static str) -> bool {
        self.take(&[(symbol, ())]).is_some()
    }

    /// As in mathematics, `a < b < c` holds when both comparisons do.
    fn comparison(&mut self) -> Result<Id, Error> {
        let (mut left, mut all) = (self.sum()?, None);
        while let Some((op, mirrored)) = self.take(&[
            ("<", (Binary::Less, false)),
            ("<=", (Binary::LessOrEqual, false)),
            (">", (Binary::Less, true)),
            (">=", (Binary::LessOrEqual, true)),
            ("==", (Binary::Equal, false)),
            ("!=", (Binary::Unequal, false)),
        ]) {
            let right = self.sum()?;
            let (a, b) = if mirrored {
                (right, left)
            } else {
                (left, right)
            };
            let test = self.graph.binary(op, a, b);
            all = Some(all.map_or(test, |earlier| self.graph.mul(earlier, test)));
            left = right;
        }
        Ok(all.unwrap_or(left))
    }

    fn sum(&mut self) -> Result<Id, Error> {
        self.sequence(&[("+", Binary::Add), ("-", Binary::Sub)], Self::product)
    }

    fn product(&mut self) -> Result<Id, Error> {
        self.sequence(&[("*", Binary::Mul), ("/", Binary::Div)], Self::signed)
    }

    fn sequence(
        &mut self,
        operators: &[(&'static str, Binary)],
        operand: fn(&mut Self) -> Result<Id, Error>,
    ) -> Result<Id, Error> {
        let mut left = operand(self)?;
        while let Some(op) = self.take(operators) {
            let right = operand(self)?;
            left = self.graph.binary(op, left, right);
        }
        Ok(left)
    }

    /// Every recursion and every operand passes through here, so the limits are held here.
    fn signed(&mut self) -> Result<Id, Error> {
        if self.depth > MAX_NESTING {
            let message = format!("the formula nests deeper than the limit of {MAX_NESTING}");
            return Err(Error::new(self.span(), message, "give its parts names"));
        }
        if self.graph.len() > MAX_OPERATIONS {
            let message = format!(
                "the formula and the definitions pass the limit of {MAX_OPERATIONS} operations"
            );
            return Err(Error::new(self.span(), message, "use fewer terms"));
        }
        self.depth += 1;
        let value = if self.skip("-") {
            let operand = self.signed()?;
            self.graph.unary(Unary::Neg, operand)
        } else if self.skip("+") {
            self.signed()?
        } else {
            self.power()?
        };
        self.depth -= 1;
        Ok(value)
    }

    fn power(&mut self) -> Result<Id, Error> {
        let base = self.atom()?;
        if !self.skip("^") {
            return Ok(base);
        }
        let exponent = self.signed()?;
        Ok(self.graph.binary(Binary::Pow, base, exponent))
    }

    fn atom(&mut self) -> Result<Id, Error> {
        let span = self.span();
        match self.peek() {
            Token::Number(value) => {
                self.advance();
                Ok(self.graph.number(value))
            }
            Token::Name(name) => {
                self.advance();
                match self.peek() {
                    Token::Symbol("(") => self.call(name, span),
                    _ => self.value(name, span),
                }
            }
            Token::Symbol("(") => {
                self.advance();
                let inner = self.comparison()?;
                self.close(span)?;
                Ok(inner)
            }
            Token::Symbol(symbol) => Err(Error::new(
                span,
                format!("a value is missing before `{symbol}`"),
                "put a number, a name or a bracket there",
            )),
            Token::End => Err(Error::new(
                span,
                "the formula ends where a value should follow",
                "finish it with a number, a name or a bracket",
            )),
        }
    }

    fn value(&self, name: &str, span: Range<usize>) -> Result<Id, Error> {
        if let Some(&id) = self.names.get(name) {
            return Ok(id);
        }
        if Function::named(name).is_some() {
            let message = format!("the function `{name}` has no argument");
            return Err(Error::new(span, message, format!("write {name}(…)")));
        }
        let help = match name {
            "e" => "write exp(x) for e^x",
            _ => "define it, or correct the spelling",
        };
        let known = self.names.keys().map(String::as_str);
        let error = Error::new(span, format!("unknown name `{name}`"), help);
        Err(error.among(known.chain(self.later.iter().copied())))
    }

    fn call(&mut self, name: &str, span: Range<usize>) -> Result<Id, Error> {
        let Some(function) = Function::named(name) else {
            return Err(self.unknown_function(name, span));
        };
        let opening = self.span();
        self.advance();
        let mut arguments = vec![self.comparison()?];
        while self.skip(",") {
            arguments.push(self.comparison()?);
        }
        self.close(opening)?;
        let (wanted, given) = (function.arity(), arguments.len());
        if given != wanted {
            let plural = if wanted == 1 { "" } else { "s" };
            let message = format!("`{name}` takes {wanted} argument{plural}, but has {given}");
            let help = "commas part arguments; decimals are written with a point";
            return Err(Error::new(span, message, help));
        }
        Ok(function.call(self.graph, &arguments))
    }

    fn unknown_function(&self, name: &str, span: Range<usize>) -> Error {
        if self.names.contains_key(name) {
            let message = format!("`{name}` is not a function");
            return Error::new(span, message, format!("write {name} * (…) to multiply"));
        }
        let all = Function::names().collect::<Vec<_>>().join(", ");
        let message = format!("unknown function `{name}`");
        Error::new(span, message, format!("the functions are {all}")).among(Function::names())
    }

    fn close(&mut self, opening: Range<usize>) -> Result<(), Error> {
        match self.peek() {
            _ if self.skip(")") => Ok(()),
            Token::End => Err(Error::new(
                opening,
                "this bracket is not closed",
                "add a `)`",
            )),
            _ => Err(self.unexpected_after_value()),
        }
    }

    fn unexpected_after_value(&self) -> Error {
        let (message, help) = match self.peek() {
            Token::Symbol(")") => ("this bracket was not opened", "remove it, or add a `(`"),
            Token::Symbol(",") => (
                "this comma is in no function",
                "write decimals with a point",
            ),
            _ => (
                "an operator is missing here",
                "write products with `*`, and a range as `0 < x < 1`",
            ),
        };
        Error::new(self.span(), message, help)
    }
}
