//! Lattices by name, with sums, powers and scaling: `U^2+E8(-1)^2+<-4>`.

use std::iter::repeat_n;

use super::scan::{Scanner, check_bits, check_nesting};
use crate::arith::Integer;
use crate::error::{Error, Result};
use crate::form::{Form, check_rank};
use crate::matrix::Matrix;

/// Whether every word is a lattice's name, which no polynomial's variables are taken to be.
pub(super) fn is_name(text: &str) -> bool {
    let mut scanner = Scanner::new(text);
    let mut has_word = false;
    loop {
        scanner.take_while(|b| !b.is_ascii_alphabetic());
        let word = scanner.take_while(|b| b.is_ascii_alphabetic());
        let is_numbered = scanner.byte().is_some_and(|b| b.is_ascii_digit() || b == b'_');
        match word {
            "" => return text.contains('<') || has_word,
            "A" | "D" | "E" | "I" | "II" if is_numbered => has_word = true,
            "U" | "Z" | "Leech" | "leech" if !is_numbered => has_word = true,
            _ => return text.contains('<'),
        }
    }
}

pub(super) fn named_lattice(scanner: &mut Scanner) -> Result<Form> {
    let form = sum(scanner, 0)?;
    scanner.finish()?;
    Ok(form)
}

fn sum(scanner: &mut Scanner, depth: usize) -> Result<Form> {
    check_nesting(depth)?;
    let (mut summands, mut rank) = (Vec::new(), 0);
    while summands.is_empty() || scanner.eat("+") {
        let summand = term(scanner, depth)?;
        rank += summand.rank();
        check_rank(rank)?;
        summands.push(summand);
    }
    Ok(Form::from_gram(Matrix::block_diagonal(summands.iter().map(Form::gram))))
}

/// `-L` is `L(-1)`, and `3L` is `L^3`.
fn term(scanner: &mut Scanner, depth: usize) -> Result<Form> {
    let mut factor = Integer::from(if scanner.eat("-") { -1 } else { 1 });
    let mut copies = if scanner.peek().is_some_and(|b| b.is_ascii_digit()) { scanner.count()? } else { 1 };
    let form = atom(scanner, depth)?;
    loop {
        check_rank(form.rank().saturating_mul(copies))?;
        if scanner.eat("(") {
            factor *= integer(scanner)?;
            check_bits(factor.bits())?;
            scanner.expect(")")?;
        } else if scanner.eat("^") {
            copies *= scanner.braced(|inside| {
                inside.eat("+");
                inside.count()
            })?;
        } else {
            return Form::new(Matrix::block_diagonal(repeat_n(form.scaled(&factor)?.gram(), copies)));
        }
    }
}

fn integer(scanner: &mut Scanner) -> Result<Integer> {
    let number = scanner.number()?;
    number.to_integer().ok_or_else(|| Error::invalid("a scale or a diagonal entry in a name must be an integer"))
}

fn atom(scanner: &mut Scanner, depth: usize) -> Result<Form> {
    if scanner.eat("(") {
        let inside = sum(scanner, depth + 1)?;
        return scanner.expect(")").map(|()| inside);
    }
    if scanner.eat("<") {
        let mut entries = Vec::new();
        while entries.is_empty() || scanner.eat(",") {
            entries.push(integer(scanner)?);
            check_rank(entries.len())?;
        }
        return scanner.expect(">").and_then(|()| Form::diagonal(entries));
    }
    let start = *scanner;
    let word = scanner.take_while(|b| b.is_ascii_alphabetic());
    let is_numbered = scanner.eat_here("_") || scanner.byte().is_some_and(|b| b.is_ascii_digit());
    match (word, is_numbered) {
        ("U", false) => Ok(Form::hyperbolic_plane()),
        ("Z", false) => Form::diagonal([1]),
        ("Leech" | "leech", false) => Form::leech(),
        ("A" | "D" | "E", true) => Form::root_lattice(char::from(word.as_bytes()[0]), scanner.braced(Scanner::count)?),
        ("I", true) => {
            let (plus, minus) = scanner
                .braced(|inside| Ok((inside.count()?, if inside.eat_here(",") { inside.count()? } else { 0 })))?;
            check_rank(plus + minus)?;
            Form::diagonal((0..plus + minus).map(|i| if i < plus { 1 } else { -1 }))
        }
        ("II", true) => {
            let (plus, minus) =
                scanner.braced(|inside| Ok((inside.count()?, inside.expect(",").and_then(|()| inside.count())?)))?;
            check_rank(plus + minus)?;
            if plus.min(minus) == 0 || !plus.abs_diff(minus).is_multiple_of(8) {
                return Err(Error::invalid("II_{p,q} names a lattice only for p, q > 0 with p ≡ q modulo 8"));
            }
            let (plane, e8) = (
                Form::hyperbolic_plane(),
                Form::root_lattice('E', 8)?.scaled(&Integer::from(if plus < minus { -1 } else { 1 }))?,
            );
            let summands = repeat_n(plane.gram(), plus.min(minus)).chain(repeat_n(e8.gram(), plus.abs_diff(minus) / 8));
            Ok(Form::from_gram(Matrix::block_diagonal(summands)))
        }
        _ => Err(start.expected("a lattice: An, Dn, E6, E7, E8, In, U, Leech or <a,b,…>")),
    }
}
