//! The names that formulas may use.

use std::collections::HashMap;
use std::f64::consts::PI;

use crate::graph::Graph;
use crate::lexer::{Token, Tokens, is_name, tokens};
use crate::parser::{Names, parse};
use crate::{Error, Formula};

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
    names: Names,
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
        let names = Names::from([("pi".to_owned(), graph.number(PI))]);
        Self { graph, names }
    }

    /// Gives a name to a formula, in the place of any that had it.
    pub fn set(&mut self, name: &str, formula: Formula) {
        let id = self.graph.import(formula.nodes());
        self.names.insert(name.to_owned(), id);
    }

    /// The formula of this name.
    pub fn get(&self, name: &str) -> Option<Formula> {
        self.names.get(name).map(|&id| Formula::of(&self.graph, id))
    }

    /// Reads a formula.
    pub fn parse(&self, text: &str) -> Result<Formula, Error> {
        let mut graph = self.graph.clone();
        let root = parse(&tokens(text)?, &mut graph, &self.names, &[])?;
        Ok(Formula::of(&graph, root))
    }

    /// Reads pairs of a new name and its text. They may use one another, in any order.
    ///
    /// An error comes with the position of the pair whose text it points into.
    pub fn define(&mut self, definitions: &[(&str, &str)]) -> Result<(), (usize, Error)> {
        let names: Vec<&str> = definitions.iter().map(|&(name, _)| name).collect();
        let mut positions = HashMap::new();
        let mut texts = Vec::new();
        for (i, &(name, text)) in definitions.iter().enumerate() {
            let refuse = |message, help| Err((i, Error::new(0..text.len(), message, help)));
            if !is_name(name) {
                let help = "a name has letters, digits and `_`, and starts with no digit";
                return refuse(format!("`{name}` cannot be a name in a formula"), help);
            }
            if self.names.contains_key(name) || positions.insert(name, i).is_some() {
                return refuse(
                    format!("`{name}` has a meaning already"),
                    "use another name",
                );
            }
            texts.push(tokens(text).map_err(|error| (i, error))?);
        }
        for i in order_of_use(&names, &positions, &texts)? {
            let parsed = parse(&texts[i], &mut self.graph, &self.names, &names);
            let id = parsed.map_err(|error| (i, error))?;
            self.names.insert(names[i].to_owned(), id);
        }
        Ok(())
    }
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
