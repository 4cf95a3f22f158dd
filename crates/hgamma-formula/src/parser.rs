//! Tokens into a graph, by recursive descent.
//!
//! ```text
//! comparison = sum { ("<" | "<=" | ">" | ">=" | "==" | "!=") sum }
//! sum        = product { ("+" | "-") product }
//! product    = signed { ("*" | "/") signed }
//! signed     = ("+" | "-") signed | atom { "[" list "]" } [ "^" signed ]
//! atom       = number | name | name "(" list ")" | "[" list "]" | "(" comparison ")"
//! list       = comparison { "," comparison }
//! ```

use std::collections::BTreeMap;
use std::ops::Range;

use crate::calculus::{Calculus, OPERATORS};
use crate::functions::Function;
use crate::graph::{Graph, Id};
use crate::lexer::Token;
use crate::operation::{Binary, Unary};
use crate::spline::Spline;
use crate::value::{Misfit, Value};
use crate::{Error, MAX_DERIVED_OPERATIONS, MAX_NESTING, MAX_OPERATIONS};

/// What the words of a formula mean.
#[derive(Clone, Debug)]
pub(crate) struct Vocabulary {
    pub(crate) names: BTreeMap<String, Value>,
    pub(crate) splines: BTreeMap<String, Spline>,
    /// Without it there are only scalars.
    pub(crate) calculus: Option<Calculus>,
}

/// Adds a formula to the graph. `later` are further names to offer when one is unknown.
pub(crate) fn parse(
    tokens: &[(Token<'_>, Range<usize>)],
    graph: &mut Graph,
    vocabulary: &Vocabulary,
    later: &[&str],
) -> Result<Value, Error> {
    let (names, calculus) = (&vocabulary.names, vocabulary.calculus.as_ref());
    let is_square = |(token, _): &&(Token, _)| matches!(token, Token::Symbol("[" | "]"));
    if let Some((_, span)) = tokens.iter().find(is_square).filter(|_| calculus.is_none()) {
        return Err(Error::new(
            span.clone(),
            "a square bracket has no meaning in this formula",
            "use round brackets",
        ));
    }
    let mut parser = Parser {
        rest: tokens,
        end: 0,
        depth: 0,
        graph,
        names,
        splines: &vocabulary.splines,
        calculus,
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
    /// Where the last token that was taken ends.
    end: usize,
    depth: usize,
    graph: &'a mut Graph,
    names: &'a BTreeMap<String, Value>,
    splines: &'a BTreeMap<String, Spline>,
    calculus: Option<&'a Calculus>,
    later: &'a [&'a str],
}

fn at(span: &Range<usize>) -> impl Fn(Misfit) -> Error {
    |(message, help)| Error::new(span.clone(), message, help)
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Token<'a> {
        self.rest[0].0
    }

    fn span(&self) -> Range<usize> {
        self.rest[0].1.clone()
    }

    fn advance(&mut self) {
        (self.end, self.rest) = (self.rest[0].1.end, &self.rest[1..]);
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
    fn comparison(&mut self) -> Result<Value, Error> {
        let (start, mut left, mut all) = (self.span().start, self.sum()?, None);
        while let Some((op, mirrored)) = self.take(&[
            ("<", (Binary::Less, false)),
            ("<=", (Binary::LessOrEqual, false)),
            (">", (Binary::Less, true)),
            (">=", (Binary::LessOrEqual, true)),
            ("==", (Binary::Equal, false)),
            ("!=", (Binary::Unequal, false)),
        ]) {
            let right = self.sum()?;
            let scalar = |side: &Value| side.scalar("a comparison").map_err(at(&(start..self.end)));
            let (a, b) = (scalar(&left)?, scalar(&right)?);
            let test = if mirrored {
                self.graph.binary(op, b, a)
            } else {
                self.graph.binary(op, a, b)
            };
            all = Some(all.map_or(test, |earlier| self.graph.mul(earlier, test)));
            left = right;
        }
        Ok(all.map_or(left, Value::from))
    }

    fn sum(&mut self) -> Result<Value, Error> {
        self.sequence(&[("+", Binary::Add), ("-", Binary::Sub)], Self::product)
    }

    fn product(&mut self) -> Result<Value, Error> {
        self.sequence(&[("*", Binary::Mul), ("/", Binary::Div)], Self::signed)
    }

    fn sequence(
        &mut self,
        operators: &[(&'static str, Binary)],
        operand: fn(&mut Self) -> Result<Value, Error>,
    ) -> Result<Value, Error> {
        let mut left = operand(self)?;
        while let (span, Some(op)) = (self.span(), self.take(operators)) {
            let right = operand(self)?;
            left = left.combine(self.graph, op, &right).map_err(at(&span))?;
        }
        Ok(left)
    }

    /// Every recursion and every operand passes through here, so the limits are held here.
    fn signed(&mut self) -> Result<Value, Error> {
        if self.depth > MAX_NESTING {
            let message = format!("the formula nests deeper than the limit of {MAX_NESTING}");
            return Err(Error::new(self.span(), message, "give its parts names"));
        }
        self.check_size(self.span())?;
        self.depth += 1;
        let value = if self.skip("-") {
            self.signed()?.map(|id| self.graph.unary(Unary::Neg, id))
        } else if self.skip("+") {
            self.signed()?
        } else {
            self.power()?
        };
        self.depth -= 1;
        Ok(value)
    }

    fn check_size(&self, span: Range<usize>) -> Result<(), Error> {
        let limit = self
            .calculus
            .map_or(MAX_OPERATIONS, |_| MAX_DERIVED_OPERATIONS);
        if self.graph.len() > limit {
            let message =
                format!("the formula and the definitions pass the limit of {limit} operations");
            return Err(Error::new(span, message, "use fewer terms"));
        }
        Ok(())
    }

    fn power(&mut self) -> Result<Value, Error> {
        let (start, mut base) = (self.span().start, self.atom()?);
        while self.peek() == Token::Symbol("[") {
            for index in self.list("]")? {
                let index = index
                    .scalar("an index")
                    .and_then(|id| base.component(self.graph.constant(id)));
                base = index.map_err(at(&(start..self.end)))?;
            }
        }
        if !self.skip("^") {
            return Ok(base);
        }
        let exponent = self.signed()?;
        let [a, b] =
            [base, exponent].map(|side| side.scalar("a power").map_err(at(&(start..self.end))));
        Ok(self.graph.binary(Binary::Pow, a?, b?).into())
    }

    /// The items between the bracket that comes next and its `closing` one.
    fn list(&mut self, closing: &'static str) -> Result<Vec<Value>, Error> {
        let opening = self.span();
        self.advance();
        let mut items = vec![self.comparison()?];
        while self.skip(",") {
            items.push(self.comparison()?);
        }
        self.close(opening, closing)?;
        Ok(items)
    }

    fn atom(&mut self) -> Result<Value, Error> {
        let span = self.span();
        match self.peek() {
            Token::Number(value) => {
                self.advance();
                Ok(self.graph.number(value).into())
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
                self.close(span, ")")?;
                Ok(inner)
            }
            Token::Symbol("[") => {
                Value::list(&self.list("]")?).map_err(at(&(span.start..self.end)))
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

    fn value(&mut self, name: &str, span: Range<usize>) -> Result<Value, Error> {
        if let Some(value) = self.names.get(name) {
            return Ok(value.clone());
        }
        if let (Some(calculus), "I") = (self.calculus, name) {
            return calculus.identity(self.graph).map_err(at(&span));
        }
        if self.arity(name).is_some() {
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

    fn operators(&self) -> impl Iterator<Item = (&'static str, usize)> {
        OPERATORS.into_iter().filter(|_| self.calculus.is_some())
    }

    fn arity(&self, name: &str) -> Option<usize> {
        let operator = self.operators().find(|(own, _)| *own == name);
        operator
            .map(|(_, arity)| arity)
            .or(self.function(name).map(Function::arity))
    }

    fn function(&self, name: &str) -> Option<Function> {
        let spline = |&spline| Function::Unary(Unary::Spline(spline, 0));
        Function::named(name).or(self.splines.get(name).map(spline))
    }

    fn call(&mut self, name: &str, span: Range<usize>) -> Result<Value, Error> {
        let Some(wanted) = self.arity(name) else {
            return Err(self.unknown_function(name, span));
        };
        let arguments = self.list(")")?;
        let given = arguments.len();
        if given != wanted {
            let plural = if wanted == 1 { "" } else { "s" };
            let message = format!("`{name}` takes {wanted} argument{plural}, but has {given}");
            let help = "commas part arguments; decimals are written with a point";
            return Err(Error::new(span, message, help));
        }
        let whole = span.start..self.end;
        let value = match (self.function(name), self.calculus, &arguments[..]) {
            (None, Some(calculus), _) => calculus.apply(self.graph, name, &arguments),
            (Some(choose), _, [test, yes, no]) if yes.shape == no.shape => {
                test.scalar("a test").and_then(|test| {
                    Value::build(yes.shape.clone(), |i| {
                        choose.call(self.graph, &[test, yes.at(i), no.at(i)])
                    })
                })
            }
            (function, ..) => {
                let scalars = arguments
                    .iter()
                    .map(|value| value.scalar(&format!("`{name}`")));
                let function = function.expect("only a calculus has operators");
                scalars
                    .collect::<Result<Vec<Id>, _>>()
                    .map(|ids| function.call(self.graph, &ids).into())
            }
        };
        self.check_size(whole.clone())?;
        value.map_err(at(&whole))
    }

    fn unknown_function(&self, name: &str, span: Range<usize>) -> Error {
        if self.names.contains_key(name) {
            let message = format!("`{name}` is not a function");
            return Error::new(span, message, format!("write {name} * (…) to multiply"));
        }
        let mut all: Vec<&str> = Function::names().collect();
        all.extend(self.operators().map(|(name, _)| -> &str { name }));
        all.extend(self.splines.keys().map(String::as_str));
        let message = format!("unknown function `{name}`");
        Error::new(
            span,
            message,
            format!("the functions are {}", all.join(", ")),
        )
        .among(all.into_iter())
    }

    fn close(&mut self, opening: Range<usize>, closing: &'static str) -> Result<(), Error> {
        match self.peek() {
            _ if self.skip(closing) => Ok(()),
            Token::End => Err(Error::new(
                opening,
                "this bracket is not closed",
                format!("add a `{closing}`"),
            )),
            _ => Err(self.unexpected_after_value()),
        }
    }

    fn unexpected_after_value(&self) -> Error {
        let (message, help) = match self.peek() {
            Token::Symbol(")") => ("this bracket was not opened", "remove it, or add a `(`"),
            Token::Symbol("]") => ("this bracket was not opened", "remove it, or add a `[`"),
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
