//! Gives each column of a table its [`Role`]: by the user's choice, or else by the header, or else
//! by a guess that a notice explains.

use std::collections::BTreeSet;

use strum::VariantArray;

use super::Table;
use super::headings::Heading;
use super::numbers::{looks_numeric, split_unit};
use super::rows::Row;
use crate::document::FileError;
use crate::formats::lines::quoted;

/// Unused columns past this many are only counted.
const LISTED_COLUMNS: usize = 8;

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, VariantArray)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Role {
    Unused,
    X,
    Y,
    Z,
    Degrees,
    Radians,
    Radius,
    /// Its value changes where a new curve begins.
    Name,
    TangentX,
    TangentY,
    TangentZ,
}

/// What the user says about the columns.
#[derive(Clone, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) enum ColumnChoice {
    /// The headings or numbers of x, y and perhaps z.
    Named(Vec<String>),
    #[cfg_attr(
        not(feature = "gui"),
        allow(dead_code, reason = "only the window chooses so")
    )]
    Each(Roles),
}

/// The role of each column. Two of them always give a place in the plane.
#[derive(Clone, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Roles(Vec<Role>);

/// The pairs of roles that give a place in the plane, in order of preference.
const PLANES: [[Role; 2]; 3] = [
    [Role::X, Role::Y],
    [Role::Degrees, Role::Radius],
    [Role::Radians, Role::Radius],
];

impl Roles {
    fn with(width: usize, assigned: impl IntoIterator<Item = (usize, Role)>) -> Self {
        let mut roles = vec![Role::Unused; width];
        for (column, role) in assigned {
            roles[column] = role;
        }
        Self(roles)
    }

    pub(super) fn column(&self, role: Role) -> Option<usize> {
        self.0.iter().position(|own| *own == role)
    }

    /// The column of each of `roles`, up to the first that has none.
    pub(super) fn columns(&self, roles: &[Role]) -> Vec<usize> {
        roles.iter().map_while(|role| self.column(*role)).collect()
    }

    pub(super) fn plane(&self) -> [Role; 2] {
        PLANES
            .into_iter()
            .find(|plane| self.columns(plane).len() == 2)
            .unwrap_or(PLANES[0])
    }

    /// The columns of the two or three coordinates.
    pub(super) fn coordinates(&self) -> Vec<usize> {
        let [first, second] = self.plane();
        self.columns(&[first, second, Role::Z])
    }

    /// The columns of the tangent, or none unless there are two or three.
    pub(super) fn tangent(&self) -> Vec<usize> {
        let columns = self.columns(&[Role::TangentX, Role::TangentY, Role::TangentZ]);
        if columns.len() < 2 {
            Vec::new()
        } else {
            columns
        }
    }

    pub fn of(&self, column: usize) -> Role {
        self.0.get(column).copied().unwrap_or(Role::Unused)
    }

    /// The roles after `column` is given `role`, in a swap with any column that had it. Choosing
    /// an angle for x makes y the radius, and so on. `None` if two coordinates would not remain.
    #[cfg(any(feature = "gui", test))]
    pub fn changed(&self, column: usize, role: Role) -> Option<Self> {
        let mut roles = self.clone();
        if !self.plane().contains(&role)
            && let Some(plane) = PLANES.into_iter().find(|plane| plane.contains(&role))
        {
            for (own, role) in self.coordinates().into_iter().zip(plane) {
                roles.0[own] = role;
            }
        }
        match roles.column(role).filter(|_| role != Role::Unused) {
            Some(other) => roles.0.swap(column, other),
            None => roles.0[column] = role,
        }
        (roles.coordinates().len() >= 2).then_some(roles)
    }

    /// The roles that `header` names, if it names a plane.
    pub(super) fn from_header(header: &Row, width: usize) -> Option<Self> {
        let headings: Vec<Heading> = header.cells.iter().map(|cell| Heading::new(cell)).collect();
        let find = |role: Role| {
            // Of "y lower" and "y", the second is y.
            let ranked = headings.iter().enumerate().filter_map(|(column, heading)| {
                Some((heading.rank(role)?, !heading.is_one_word(), column))
            });
            ranked.min().map(|(.., column)| (column, role))
        };
        let plane = PLANES.into_iter().find_map(|plane| {
            let [first, second] = [find(plane[0])?, find(plane[1])?];
            (first.0 != second.0).then_some([first, second])
        })?;
        let others = [
            Role::Name,
            Role::TangentX,
            Role::TangentY,
            Role::TangentZ,
            Role::Z,
        ]
        .into_iter()
        .filter_map(find);
        Some(Self::with(width.max(headings.len()), others.chain(plane)))
    }
}

impl Table {
    pub(super) fn roles(
        &self,
        choice: Option<&ColumnChoice>,
        notices: &mut Vec<String>,
    ) -> Result<Roles, FileError> {
        let header = self.header.as_ref();
        let named = header.and_then(|header| Roles::from_header(header, self.width));
        match (choice, named) {
            (Some(ColumnChoice::Each(roles)), _) => Ok(roles.clone()),
            (Some(ColumnChoice::Named(names)), named) => self.chosen_roles(names, named.as_ref()),
            (None, Some(roles)) => {
                notices.extend(self.unused_notice(&roles, 0));
                Ok(self.with_angle_unit(roles))
            }
            (None, None) => {
                let roles = self.guessed_roles(notices)?;
                // The guess has its own notice for a column of point numbers before x.
                notices.extend(self.unused_notice(&roles, roles.coordinates()[0]));
                Ok(roles)
            }
        }
    }

    /// Names the columns, from `first` on, that hold numbers which nothing reads.
    fn unused_notice(&self, roles: &Roles, first: usize) -> Option<String> {
        let coordinates = roles.coordinates();
        let used = [
            &coordinates[..],
            &roles.tangent(),
            &roles.columns(&[Role::Name]),
        ]
        .concat();
        let mut unused = BTreeSet::new();
        for row in &self.rows[self.start..] {
            for (column, cell) in row.cells.iter().enumerate().skip(first) {
                let is_new = !used.contains(&column) && !unused.contains(&column);
                if is_new && looks_numeric(cell) && row.is_data() {
                    unused.insert(column);
                }
            }
        }
        let [x, y] = match *unused.last()? {
            column if column < coordinates[0] => [column, coordinates[1]],
            column => [coordinates[0], column],
        };
        let example = format!("--columns {},{}", x + 1, y + 1);
        let name = |column: &usize| match self.heading(*column) {
            "" => format!("column {}", column + 1),
            heading => format!("column {} ({})", column + 1, quoted(heading)),
        };
        let mut names: Vec<String> = unused.iter().take(LISTED_COLUMNS).map(name).collect();
        if unused.len() > LISTED_COLUMNS {
            names.push(format!("{} more", unused.len() - LISTED_COLUMNS));
        }
        Some(format!(
            "the numbers in {} were not used; choose the columns for x and y to read them, as in {example}",
            names.join(" and ")
        ))
    }

    fn chosen_roles(&self, names: &[String], named: Option<&Roles>) -> Result<Roles, FileError> {
        let columns: Vec<usize> = names
            .iter()
            .map(|name| self.column_called(name.trim()))
            .collect::<Result<_, _>>()?;
        let is_repeated =
            (1..columns.len()).any(|index| columns[..index].contains(&columns[index]));
        if !(2..=3).contains(&columns.len()) || is_repeated {
            return Err(FileError::setting(format!(
                "columns: name two or three different ones, as in x,y or 2,3,4; found {}",
                names.join(",")
            )));
        }
        let name = named.and_then(|roles| Some((roles.column(Role::Name)?, Role::Name)));
        let width = named.map_or(self.width, |roles| roles.0.len());
        let axes = columns.into_iter().zip([Role::X, Role::Y, Role::Z]);
        Ok(Roles::with(width, name.into_iter().chain(axes)))
    }

    /// A column by its heading, by the start of that, or by its number from 1.
    fn column_called(&self, name: &str) -> Result<usize, FileError> {
        let headings: Vec<String> = (0..self.width)
            .map(|column| self.heading(column).to_lowercase())
            .collect();
        let wanted = name.to_lowercase();
        let starts = |heading: &String| {
            heading
                .strip_prefix(&wanted)
                .is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
        };
        let number = name.parse::<usize>().ok();
        let numbered = number.filter(|number| (1..=self.width).contains(number));
        let found = headings
            .iter()
            .position(|heading| *heading == wanted)
            .or(numbered.map(|number| number - 1))
            .or_else(|| headings.iter().position(starts));
        found.filter(|_| !name.is_empty()).ok_or_else(|| {
            let listed = self
                .header
                .as_ref()
                .map(|header| format!(", headed {}", header.cells.join(", ")));
            FileError::setting(format!(
                "columns: there is no column {name:?}; the table has columns 1 to {}{}",
                self.width,
                listed.unwrap_or_default()
            ))
        })
    }

    /// Takes angles of no stated unit for radians if they are all small.
    fn with_angle_unit(&self, mut roles: Roles) -> Roles {
        /// A little over 2π. More would allow several turns, and mistake more tables in degrees.
        const LARGEST_RADIANS: f64 = 6.5;
        let is_small = |angle: f64| angle.abs() <= LARGEST_RADIANS;
        if let Some(column) = roles.column(Role::Degrees)
            && !Heading::new(self.heading(column)).states_angle_unit()
            && self
                .data()
                .all(|row| self.notation.read(row, column).is_ok_and(is_small))
        {
            roles.0[column] = Role::Radians;
        }
        roles
    }

    /// The roles in a table whose header, if it has one, names no plane.
    fn guessed_roles(&self, notices: &mut Vec<String>) -> Result<Roles, FileError> {
        let is_geographic = |cell: &&String| Heading::new(cell).is_geographic();
        if let Some(header) = &self.header
            && header.cells.iter().filter(is_geographic).count() >= 2
        {
            return Err(FileError::unsupported(format!(
                "line {}: latitude and longitude are angles, not lengths; project them first, for example to UTM easting and northing",
                header.line
            )));
        }
        let first = &self.rows[self.start];
        let mut numeric = first.numeric_columns();
        // In rows such as "3mm,10,4", the only cell with a unit names the curve.
        let has_unit = |row: &Row, column: &usize| split_unit(row.cell(*column)).1.is_some();
        let is_named_by_size = |row: &Row| {
            has_unit(row, &numeric[0]) && !numeric[1..].iter().any(|column| has_unit(row, column))
        };
        if numeric.len() > 2 && self.data().all(is_named_by_size) {
            notices.push(format!(
                "column {} was taken for names, since no other has units",
                numeric.remove(0) + 1
            ));
        }
        let name = (0..first.cells.len())
            .find(|column| !numeric.contains(column) && !first.cell(*column).is_empty());
        // A remark beside the numbers names no curve.
        let name = name.filter(|column| {
            *column < numeric[0] || self.data().all(|row| !row.cell(*column).is_empty())
        });
        if numeric.len() > 2 && self.numbers_points(numeric[0]) {
            notices.push(format!(
                "column {} was taken for point numbers; --columns or a header would say otherwise",
                numeric.remove(0) + 1
            ));
        }
        let has_z = numeric.len() == 3 && self.header.is_none();
        if has_z {
            notices.push(format!(
                "column {} was read as z; --columns or a header would leave it out",
                numeric[2] + 1
            ));
        } else if numeric.len() > 2 {
            notices.push(format!(
                "columns {} and {} were read as x and y; --columns or a header can choose others",
                numeric[0] + 1,
                numeric[1] + 1
            ));
            numeric.truncate(2);
        }
        // Without headings, a row of another width means that something has shifted.
        let (usual, first_line) = (first.numbers(), first.line);
        if let Some(row) = self.data().find(|row| row.numbers() > usual) {
            let (count, line) = (row.numbers(), row.line);
            return Err(FileError::invalid(format!(
                "line {line}: {count} numbers, where line {first_line} has {usual}"
            )));
        }
        let axes = numeric.into_iter().zip([Role::X, Role::Y, Role::Z]);
        let name = name.map(|column| (column, Role::Name));
        Ok(Roles::with(self.width, axes.chain(name)))
    }

    /// Whether a column is headed as point numbers, or counts up by one.
    fn numbers_points(&self, column: usize) -> bool {
        let numbers: Option<Vec<u64>> = self
            .data()
            .map(|row| row.cell(column).parse().ok())
            .collect();
        let counts = |numbers: Vec<u64>| {
            let steps_by_one = |[a, b]: &[u64; 2]| b.checked_sub(*a) == Some(1);
            numbers.len() > 2 && numbers.array_windows().all(steps_by_one)
        };
        Heading::new(self.heading(column)).is_point_number() || numbers.is_some_and(counts)
    }
}
