//! Reads a contrast that is written with names, such as `face - (house + chair) / 2`.

use job::{Result, refuse};

const MOST_NESTING: usize = 32;

/// The weight of each of `names`. A name that has bins `name_0`, `name_1`, … stands for their mean.
pub fn contrast_weights(expression: &str, names: &[String]) -> Result<Vec<f64>> {
    let mut reader = Reader { rest: expression, names };
    let weights =
        reader.sum(0).filter(|weights| reader.rest.trim().is_empty() && weights.iter().all(|own| own.is_finite()));
    let Some(weights) = weights else {
        let place =
            if reader.rest.trim().is_empty() { "its end".to_owned() } else { format!("\"{}\"", reader.rest.trim()) };
        refuse!(
            InvalidContrast,
            [],
            "The contrast \"{expression}\" cannot be read at {place}. Write it as in \"a - (b + c) / 2\", with these names: {}.",
            names.join(", ")
        );
    };
    if weights.iter().all(|&weight| weight == 0.0) {
        refuse!(InvalidContrast, [], "The contrast \"{expression}\" gives every regressor a weight of 0.");
    }
    Ok(weights)
}

/// The name before the last underscore, if a bin's number follows it.
pub fn stem_of(name: &str) -> Option<&str> {
    name.rsplit_once('_').filter(|(_, bin)| bin.parse::<u32>().is_ok()).map(|(stem, _)| stem)
}

struct Reader<'a> {
    rest: &'a str,
    names: &'a [String],
}

impl Reader<'_> {
    fn takes(&mut self, signs: &[char]) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(signs).inspect(|rest| self.rest = rest).is_some()
    }

    fn number(&mut self) -> Option<f64> {
        let text = self.rest.trim_start();
        let (digits, rest) =
            text.split_at(text.find(|own: char| !own.is_ascii_digit() && own != '.').unwrap_or(text.len()));
        digits.parse().ok().inspect(|_| self.rest = rest)
    }

    fn sum(&mut self, depth: usize) -> Option<Vec<f64>> {
        let (mut total, mut is_first) = (vec![0.0; self.names.len()], true);
        loop {
            let sign = if self.takes(&['-', '−', '–']) {
                -1.0
            } else if self.takes(&['+']) || is_first {
                1.0
            } else {
                return Some(total);
            };
            let (scale, term) = self.term(depth)?;
            total.iter_mut().zip(term).for_each(|(sum, weight)| *sum += sign * scale * weight);
            is_first = false;
        }
    }

    fn term(&mut self, depth: usize) -> Option<(f64, Vec<f64>)> {
        // A condition may be named by a number, which is a factor only before `*` or where no name fits.
        let start = self.rest;
        let mut factor = self.number();
        if let Some(above) = factor.filter(|_| self.takes(&['/'])) {
            factor = self.number().map(|below| above / below);
        }
        let (after, has_sign) = (self.rest, self.takes(&['*']));
        if !has_sign || factor.is_none() {
            self.rest = start;
        }
        let (mut scale, weights) = match self.atom(depth) {
            Some(weights) => (factor.filter(|_| has_sign).unwrap_or(1.0), weights),
            None if factor.is_some() && !has_sign => {
                self.rest = after;
                (factor?, self.atom(depth)?)
            }
            None => return None,
        };
        loop {
            if self.takes(&['*']) {
                scale *= self.number()?;
            } else if self.takes(&['/']) {
                scale /= self.number()?;
            } else {
                return Some((scale, weights));
            }
        }
    }

    /// The longest name that fits, since names may hold spaces and signs; or else a sum in brackets.
    fn atom(&mut self, depth: usize) -> Option<Vec<f64>> {
        let text = self.rest.trim_start();
        let fits = |name: &&str| {
            text.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name))
                && !text[name.len()..].starts_with(|next: char| next.is_alphanumeric() || next == '_' || next == '.')
        };
        let known = self.names.iter().flat_map(|name| [Some(name.as_str()), stem_of(name)]).flatten();
        let Some(found) = known.filter(fits).max_by_key(|name| (name.len(), text.starts_with(name))) else {
            let inside = (depth < MOST_NESTING && self.takes(&['('])).then(|| self.sum(depth + 1))?;
            return inside.filter(|_| self.takes(&[')']));
        };
        self.rest = &text[found.len()..];
        let is_whole = self.names.iter().any(|name| name == found);
        let is_meant = |name: &String| if is_whole { name == found } else { stem_of(name) == Some(found) };
        let count = self.names.iter().filter(|name| is_meant(name)).count() as f64;
        Some(self.names.iter().map(|name| f64::from(is_meant(name)) / count).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_may_hold_signs_and_digits() {
        let names = ["2-back", "go", "no go", "1"].map(String::from);
        let weights = |text: &str| contrast_weights(text, &names).ok();
        assert_eq!(weights("2-back - (go + no go) / 2"), Some(vec![1.0, -0.5, -0.5, 0.0]));
        assert_eq!(weights("-1/2*Go+1 - 3 no go"), Some(vec![0.0, -0.5, -3.0, 1.0]));
        assert_eq!([weights("go - go"), weights("gone"), weights("(go"), weights("go / 0")], [None, None, None, None]);
    }
}
