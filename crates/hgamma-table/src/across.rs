//! Tables whose levels run along the rows.

use crate::builder::Builder;
use crate::cell::{Cell, Row};
use crate::error::TableError;
use crate::evidence;
use crate::options::{Options, Role};
use crate::table::{Column, Table};

/// The name and the number of a heading such as `dt=0.02`.
fn setting(heading: &str) -> Option<(&str, Cell)> {
    let (name, value) = heading.split_once('=')?;
    Some((name.trim_matches([' ', '_', '*']), Cell::new(value)))
        .filter(|(_, cell)| cell.is_number())
}

impl Table {
    /// The name that three or more of its headings set, as `dt=0.02` does. If it is a size, the
    /// levels run along the rows.
    pub fn varied_across(&self) -> Option<&str> {
        let names = || {
            self.columns()
                .iter()
                .filter_map(|column| Some(setting(column.name())?.0))
        };
        let name = names().next()?;
        (names().filter(|other| *other == name).count() > 2).then_some(name)
    }

    /// The table with a row for each of its columns of levels. The header becomes the first column,
    /// and each row's label the name of a further one. Rates between the levels get columns too.
    pub fn transposed(&self, options: &Options) -> Result<Self, TableError> {
        let (columns, setting_name) = (self.columns(), self.varied_across());
        let sets = |column: &Column| {
            let (name, number) = setting(column.name())?;
            (Some(name) == setting_name).then_some(number)
        };
        let is_label = |column: &&Column| match setting_name {
            Some(_) => sets(column).is_none(),
            None => !column.has_numbers(),
        };
        let (labels, figures) = columns.split_at(columns.iter().take_while(is_label).count());
        let is_rate = |at: usize| {
            options.role(figures[at].name()) == Some(Role::Rate) || self.is_rate_across(figures, at)
        };
        let is_level = |at: usize| figures[at].has_numbers() || figures[at].is_named();
        let levels: Vec<_> = (0..figures.len())
            .filter(|&at| {
                if setting_name.is_some() {
                    sets(&figures[at]).is_some()
                } else {
                    is_level(at) && !is_rate(at)
                }
            })
            .collect();
        // A rate between two levels belongs to the later; one that follows the second, to that.
        let follows = !(figures.len() > 1 && is_rate(1));
        let rate_of = |at: usize| {
            if follows {
                Some(at + 1)
            } else {
                at.checked_sub(1)
            }
            .filter(|&at| at < figures.len() && is_rate(at))
        };
        let has_rates =
            levels.iter().filter_map(|&at| rate_of(at)).count() + 1 >= levels.len().max(2);

        let has_header = figures.iter().any(Column::is_named);
        let corner = labels
            .last()
            .filter(|column| column.is_named())
            .map_or("", Column::name);
        let mut names =
            Vec::from_iter(has_header.then(|| setting_name.unwrap_or(corner).to_owned()));
        for row in 0..self.lines().len() {
            let words = labels
                .iter()
                .map(|column| column.text(row).trim_end_matches([':', '=']));
            let label = Vec::from_iter(words).join(" ").trim().to_owned();
            names.extend(
                [label.clone()]
                    .into_iter()
                    .chain(has_rates.then(|| format!("rate of {label}"))),
            );
        }
        let row = |&at: &usize| {
            let column = &figures[at];
            let heading = sets(column).unwrap_or_else(|| Cell::new(column.name()));
            let mut cells = Vec::from_iter(has_header.then_some(heading));
            for row in 0..self.lines().len() {
                cells.push(column.cell(row).1.clone());
                let rate = rate_of(at).map(|rate| figures[rate].cell(row).1.clone());
                cells.extend(has_rates.then(|| rate.unwrap_or_default()));
            }
            Row::new(self.first_line, cells)
        };
        if levels.is_empty() {
            return Err(TableError::NoTable);
        }
        let mut table = Builder::new(options).table(&names, levels.iter().map(row).collect())?;
        if let Err(fault @ (TableError::TooLarge | TableError::Tie { .. })) = columns[0].number(0) {
            table.spoil(&fault);
        }
        (table.name, table.notes) = (self.name.clone(), self.notes.clone());
        table.titles.insert(0, self.titles(0).to_vec());
        Ok(table)
    }

    /// Whether in most rows the column holds the rate of the two beside it, or of the two before it.
    fn is_rate_across(&self, figures: &[Column], at: usize) -> bool {
        let pairs = [
            (1, Some(at + 1)),
            (2, at.checked_sub(1)),
            (3, at.checked_sub(1)),
        ];
        let explains = |(back, fine): (usize, Option<usize>)| {
            let [coarse, fine] = [figures.get(at.checked_sub(back)?)?, figures.get(fine?)?];
            let fits = |&row: &usize| {
                let [coarse, fine, rate] =
                    [coarse, fine, &figures[at]].map(|column| column.cell(row).1.printed());
                let is_order = rate.is_some_and(|[rate, _]| rate.abs() > 0.3);
                let misfits = [2.0, 3.0, 4.0].map(|ratio| {
                    evidence::misfit(&[None, rate], &[coarse, fine], &[ratio, 1.0], 1)
                });
                is_order && misfits.into_iter().flatten().any(|misfit| misfit <= 0.5)
            };
            let rows = self.lines().len().min(evidence::SAMPLE);
            Some(2 * (0..rows).filter(fits).count() > rows)
        };
        let has_digit = figures[at].is_named() && figures[at].name().contains(char::is_numeric);
        !has_digit && pairs.into_iter().filter_map(explains).any(|fits| fits)
    }
}
