//! The names that formulas may use.

use std::collections::{BTreeMap, HashMap};
use std::f64::consts::PI;
use std::ops::Range;

use crate::calculus::Calculus;
use crate::functions::Function;
use crate::graph::Graph;
use crate::lexer::{Token, Tokens, is_name, tokens};
use crate::parser::{Vocabulary, parse};
use crate::value::Value;
use crate::{Error, Formula, Spline, Tensor, Variable};

/// Named formulas, and the reader of text that uses them.
///
/// The text has numbers, names, `+ - * / ^` (also `**`), comparisons that give 1 or 0,
/// `if(test, a, b)` and the usual functions. `-x^2` is −(x²), and `2^3^2` is 512.
///
/// ```
/// let mut scope = hgamma_formula::Scope::new();
/// scope.set("level", 3.0.into());
/// scope.define(&[("h", "1 / n"), ("n", "16 * 2^(level - 1)")]).unwrap();
/// assert_eq!(scope.parse("2 * h").unwrap().constant(), Some(1.0 / 32.0));
/// ```
#[derive(Clone, Debug)]
pub struct Scope {
    graph: Graph,
    vocabulary: Vocabulary,
}

impl Default for Scope {
    fn default() -> Self {
        Self::new()
    }
}

impl Scope {
    /// A scope that knows `pi`.
    pub fn new() -> Self {
        let mut graph = Graph::default();
        let names = [("pi".to_owned(), graph.number(PI).into())].into();
        Self {
            graph,
            vocabulary: Vocabulary {
                names,
                splines: BTreeMap::new(),
                calculus: None,
            },
        }
    }

    /// A scope with vectors `[a, b]`, matrices, and the operators of vector calculus. The coordinates
    /// are the first variables, and `t` is [`Variable::TIME`].
    ///
    /// `None` unless they are x, y, z or the first of those; r, theta and perhaps z; or r, theta, phi.
    ///
    /// ```
    /// let scope = hgamma_formula::Scope::with_coordinates(&["r", "theta", "phi"]).unwrap();
    /// assert_eq!(scope.parse("laplacian(r^2)").unwrap().at(&[2.0, 1.0, 0.0]), 6.0);
    /// ```
    pub fn with_coordinates(names: &[&str]) -> Option<Self> {
        let mut scope = Self::new();
        scope.vocabulary.calculus = Some(Calculus::new(&mut scope.graph, names)?);
        for (index, name) in names.iter().enumerate() {
            scope.set(name, Variable::new(index).into());
        }
        scope.set("t", Variable::TIME.into());
        Some(scope)
    }

    /// Gives a name to a formula, in the place of any that had it.
    pub fn set(&mut self, name: &str, formula: Formula) {
        let id = self.graph.import(formula.nodes());
        self.vocabulary.names.insert(name.to_owned(), id.into());
    }

    /// Makes a spline a function of one argument, under a new name.
    pub fn set_spline(&mut self, name: &str, spline: Spline) -> Result<(), Error> {
        self.require_new(name, Function::named(name).is_some(), 0..name.len())?;
        self.vocabulary.splines.insert(name.to_owned(), spline);
        Ok(())
    }

    fn require_new(&self, name: &str, is_taken: bool, span: Range<usize>) -> Result<(), Error> {
        let Vocabulary { names, splines, .. } = &self.vocabulary;
        if !is_name(name) {
            let help = "a name has letters, digits and `_`, and starts with no digit";
            return Err(Error::new(
                span,
                format!("`{name}` cannot be a name in a formula"),
                help,
            ));
        }
        if is_taken || names.contains_key(name) || splines.contains_key(name) {
            let message = format!("`{name}` has a meaning already");
            return Err(Error::new(span, message, "use another name"));
        }
        Ok(())
    }

    /// The scalar of this name.
    pub fn get(&self, name: &str) -> Option<Formula> {
        let id = self.vocabulary.names.get(name)?.scalar("").ok()?;
        Some(Formula::of(&self.graph, id))
    }

    /// Reads a scalar.
    pub fn parse(&self, text: &str) -> Result<Formula, Error> {
        let mut graph = self.graph.clone();
        let root = parse(&tokens(text)?, &mut graph, &self.vocabulary, &[])?.scalar("this place");
        let root = root.map_err(|(message, help)| Error::new(0..text.len(), message, help))?;
        Ok(Formula::of(&graph, root))
    }

    /// Reads a scalar, a vector or a matrix.
    pub fn tensor(&self, text: &str) -> Result<Tensor, Error> {
        let mut graph = self.graph.clone();
        let Value { shape, ids } = parse(&tokens(text)?, &mut graph, &self.vocabulary, &[])?;
        let components = ids.into_iter().map(|id| Formula::of(&graph, id)).collect();
        Ok(Tensor { shape, components })
    }

    /// Where the terms of each sum stand in a `text`: first those of the whole, and then those in the brackets
    /// of each term. A term that is all in brackets is taken apart with the sum that it stands in.
    pub fn sums(text: &str) -> Result<Vec<Vec<Range<usize>>>, Error> {
        let tokens = tokens(text)?;
        let (mut sums, mut waiting) = (Vec::new(), vec![&tokens[..tokens.len() - 1]]);
        while let Some(sum) = waiting.pop() {
            let terms = terms(sum);
            sums.push(Vec::from_iter(
                terms
                    .iter()
                    .map(|term| term[0].1.start..term[term.len() - 1].1.end),
            ));
            waiting.extend(terms.into_iter().flat_map(bracketed).rev());
        }
        Ok(sums)
    }

    /// Reads pairs of a new name and its text. They may use one another, in any order.
    ///
    /// An error comes with the position of the pair whose text it points into.
    pub fn define(&mut self, definitions: &[(&str, &str)]) -> Result<(), (usize, Error)> {
        let names: Vec<&str> = definitions.iter().map(|&(name, _)| name).collect();
        let mut positions = HashMap::new();
        let mut texts = Vec::new();
        for (i, &(name, text)) in definitions.iter().enumerate() {
            let is_repeated = positions.insert(name, i).is_some();
            self.require_new(name, is_repeated, 0..text.len())
                .map_err(|error| (i, error))?;
            texts.push(tokens(text).map_err(|error| (i, error))?);
        }
        for i in order_of_use(&names, &positions, &texts)? {
            let parsed = parse(&texts[i], &mut self.graph, &self.vocabulary, &names);
            let value = parsed.map_err(|error| (i, error))?;
            self.vocabulary.names.insert(names[i].to_owned(), value);
        }
        Ok(())
    }
}

type Part<'a> = &'a [(Token<'a>, Range<usize>)];

/// The positions of the tokens that stand outside all brackets, with those of the outermost brackets.
fn outside(part: Part<'_>) -> Vec<usize> {
    let mut depth = 0;
    Vec::from_iter((0..part.len()).filter(|&i| {
        depth -= i32::from(matches!(part[i].0, Token::Symbol(")" | "]")));
        let is_outside = depth == 0;
        depth += i32::from(matches!(part[i].0, Token::Symbol("(" | "[")));
        is_outside
    }))
}

/// Each item in the outermost brackets of a term.
fn bracketed(term: Part<'_>) -> Vec<Part<'_>> {
    let mut items = Vec::new();
    for ends in outside(term)
        .windows(2)
        .filter(|ends| ends[1] > ends[0] + 1)
    {
        let (list, mut start) = (&term[ends[0] + 1..ends[1]], 0);
        let commas = outside(list)
            .into_iter()
            .filter(|&i| list[i].0 == Token::Symbol(","));
        for end in commas.chain([list.len()]) {
            items.push(&list[start..end]);
            start = end + 1;
        }
    }
    items
}

/// The terms of a sum, without their signs.
fn terms(sum: Part<'_>) -> Vec<Part<'_>> {
    let (mut terms, mut waiting) = (Vec::new(), vec![sum]);
    while let Some(mut part) = waiting.pop() {
        while let [(Token::Symbol("+" | "-"), _), rest @ ..] = part {
            part = rest;
        }
        let outside = outside(part);
        let is_test = |&i: &usize| {
            matches!(
                part[i].0,
                Token::Symbol("<" | "<=" | ">" | ">=" | "==" | "!=")
            )
        };
        let joins = |&&i: &&usize| {
            matches!(part[i].0, Token::Symbol("+" | "-"))
                && !matches!(part[i - 1].0, Token::Symbol("+" | "-" | "*" | "/" | "^"))
        };
        let cuts = Vec::from_iter(outside.iter().filter(joins).copied());
        match part {
            [] => {}
            [(Token::Symbol("("), _), inner @ .., _] if outside.len() == 2 => waiting.push(inner),
            _ if cuts.is_empty() || outside.iter().any(is_test) => terms.push(part),
            _ => waiting.extend(
                [&[0], &cuts[..], &[part.len()]]
                    .concat()
                    .windows(2)
                    .rev()
                    .map(|ends| &part[ends[0]..ends[1]]),
            ),
        }
    }
    terms
}

/// The definitions, each after those that it uses. The search keeps its own stack, as a chain of
/// definitions may be long.
fn order_of_use(
    names: &[&str],
    positions: &HashMap<&str, usize>,
    texts: &[Tokens],
) -> Result<Vec<usize>, (usize, Error)> {
    let mut unread: Vec<_> = texts.iter().map(|text| text.windows(2)).collect();
    let (mut started, mut finished) = (vec![false; names.len()], vec![false; names.len()]);
    let mut order = Vec::new();
    for first in 0..names.len() {
        let mut path = Vec::from_iter((!started[first]).then_some(first));
        while let Some(&current) = path.last() {
            started[current] = true;
            let Some([(token, span), (next, _)]) = unread[current].next() else {
                finished[current] = true;
                order.extend(path.pop());
                continue;
            };
            let used = match token {
                Token::Name(name) if *next != Token::Symbol("(") => positions.get(name),
                _ => None,
            };
            match used {
                Some(&used) if !started[used] => path.push(used),
                Some(&used) if !finished[used] => {
                    let circle = path.iter().skip_while(|&&i| i != used).chain([&used]);
                    let circle = circle.map(|&i| names[i]).collect::<Vec<_>>().join(" → ");
                    let message = format!("`{}` is defined by itself: {circle}", names[used]);
                    let help = "give one of these a value that does not need the others";
                    return Err((current, Error::new(span.clone(), message, help)));
                }
                _ => {}
            }
        }
    }
    Ok(order)
}
