//! Which columns of a coordinate list hold the coordinates.

use super::number::ascii;
use super::sheet::Cell;
use crate::error::{Result, error, excerpt};

#[derive(Clone, Copy, PartialEq)]
enum Role {
    X,
    Y,
    Z,
    Longitude,
    Latitude,
}

const ROLE_WORDS: [(Role, &[&str]); 5] = [
    (
        Role::Longitude,
        &[
            "lon",
            "lng",
            "long",
            "longitude",
            "longtitude",
            "longitud",
            "längengrad",
            "经度",
            "經度",
            "経度",
            "долгота",
        ],
    ),
    (
        Role::Latitude,
        &["lat", "latitude", "lattitude", "latitud", "breitengrad", "纬度", "緯度", "широта"],
    ),
    (
        Role::X,
        &["x", "xcoord", "xcoordinate", "coordx", "xpos", "posx", "easting", "横坐标", "x坐标"],
    ),
    (
        Role::Y,
        &["y", "ycoord", "ycoordinate", "coordy", "ypos", "posy", "northing", "纵坐标", "y坐标"],
    ),
    (Role::Z, &["z", "zcoord", "zcoordinate", "coordz", "zpos", "posz"]),
];

fn role(heading: &str) -> Option<Role> {
    let heading = ascii(heading).to_lowercase();
    let words: Vec<_> = heading.split(|c: char| !c.is_alphanumeric()).collect();
    ROLE_WORDS
        .iter()
        .find(|(_, names)| words.iter().any(|word| names.contains(word)))
        .map(|&(role, _)| role)
}

/// What is known about the meaning of the chosen columns.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Meaning {
    /// The columns are in file order, and nothing names them.
    Unnamed,
    /// They are x, y and perhaps z, by header or by the user's choice.
    Named,
    /// They are longitude and latitude, by header.
    Geographic,
}

pub(super) struct Columns {
    pub(super) indices: Vec<usize>,
    pub(super) meaning: Meaning,
}

/// The columns that a header names as coordinates, if it names any.
pub(super) fn from_header(
    header: &[Cell],
    is_numeric: impl Fn(usize) -> bool,
) -> Result<Option<Columns>> {
    let with = |wanted| -> Vec<_> {
        (0..header.len()).filter(|&index| role(&header[index]) == Some(wanted)).collect()
    };
    let plane = [with(Role::X), with(Role::Y)];
    let globe = [with(Role::Longitude), with(Role::Latitude)];
    let complete = |pair: &[Vec<usize>; 2]| pair.iter().all(|found| !found.is_empty());
    let (indices, meaning) = match (complete(&plane), complete(&globe)) {
        (true, false) => (plane.concat(), Meaning::Named),
        (false, true) => (globe.concat(), Meaning::Geographic),
        (true, true) => ([plane.concat(), globe.concat()].concat(), Meaning::Named),
        (false, false) => {
            return match [plane.concat(), globe.concat()]
                .concat()
                .into_iter()
                .find(|&index| is_numeric(index))
            {
                Some(index) => Err(error!(
                    Invalid,
                    "the header has {} but not the other coordinate; add it, or name both with the `columns` option",
                    excerpt(&header[index])
                )),
                None => Ok(None),
            };
        }
    };
    if indices.len() > 2 {
        return Err(error!(
            Ambiguous,
            "the header names more than one pair of coordinates; choose one with the `columns` option (for example `--columns x,y`)"
        ));
    }
    let third = with(Role::Z).into_iter().take(usize::from(meaning == Meaning::Named));
    Ok(Some(Columns { indices: indices.into_iter().chain(third).collect(), meaning }))
}

/// The columns that the user asked for, by heading or by number.
pub(super) fn from_option(
    wanted: &[String],
    headers: &[Vec<Cell>],
    width: usize,
) -> Result<Columns> {
    let find = |name: &String| {
        let name = name.trim().to_lowercase();
        let by_number = name
            .parse::<usize>()
            .ok()
            .filter(|number| (1..=width).contains(number))
            .map(|number| number - 1);
        by_number
            .or_else(|| {
                headers.iter().find_map(|header| {
                    header.iter().position(|heading| heading.to_lowercase() == name)
                })
            })
            .ok_or_else(|| {
                error!(
                    Invalid,
                    "there is no column {}; give a heading, or a number from 1 to {width}",
                    excerpt(&name)
                )
            })
    };
    let mut indices = wanted.iter().map(find).collect::<Result<Vec<_>>>()?;
    if !(2..=3).contains(&indices.len())
        || (1..indices.len()).any(|at| indices[..at].contains(&indices[at]))
    {
        return Err(error!(
            Invalid,
            "`columns` needs two or three different columns; give them like `--columns 2,3`"
        ));
    }
    let roles = |header: &Vec<Cell>| -> Vec<_> {
        indices.iter().map(|&index| role(header.get(index)?)).collect()
    };
    let meaning = match headers
        .iter()
        .map(roles)
        .find(|roles| roles.iter().all(Option::is_some))
        .as_deref()
    {
        Some([Some(Role::Longitude), Some(Role::Latitude)]) => Meaning::Geographic,
        Some([Some(Role::Latitude), Some(Role::Longitude)]) => {
            indices.swap(0, 1);
            Meaning::Geographic
        }
        _ => Meaning::Named,
    };
    Ok(Columns { indices, meaning })
}

/// Two numeric columns, or three of which one numbers the rows.
pub(super) fn from_content(
    numeric: &[usize],
    numbers_the_rows: impl Fn(usize) -> bool,
) -> Result<Columns> {
    let indices = match *numeric {
        [x, y] => vec![x, y],
        [id, x, y] if numbers_the_rows(id) => vec![x, y],
        [x, y, id] if numbers_the_rows(id) => vec![x, y],
        [] | [_] => {
            return Err(error!(
                Invalid,
                "there are fewer than two columns of numbers; give TSPLIB, a list of coordinates or a distance matrix"
            ));
        }
        _ => {
            return Err(error!(
                Ambiguous,
                "there are {} columns of numbers, which are neither `id x y` with consecutive ids nor a square matrix; add a header, \
                 or name the coordinates with the `columns` option (for example `--columns 2,3`, or `--columns 1,2,3` in space)",
                numeric.len()
            ));
        }
    };
    Ok(Columns { indices, meaning: Meaning::Unnamed })
}
