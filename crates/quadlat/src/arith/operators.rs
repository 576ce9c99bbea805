//! The arithmetic operators of [`Integer`]: a checked word operation, then big integers.

use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Rem, RemAssign, Shl, Shr, Sub, SubAssign};

use super::integer::Integer;
use super::integer::Repr::{Big, Word};

macro_rules! operator {
    ($Op:ident $op:ident $Assign:ident $assign:ident $checked:ident) => {
        impl $Op<&Integer> for &Integer {
            type Output = Integer;
            #[inline]
            fn $op(self, other: &Integer) -> Integer {
                #[inline(never)]
                fn big(a: &Integer, b: &Integer) -> Integer {
                    Integer::from_big((&*a.big()).$op(&*b.big()))
                }
                if let (Word(a), Word(b)) = (&self.0, &other.0)
                    && let Some(word) = a.$checked(*b)
                {
                    return Integer(Word(word));
                }
                big(self, other)
            }
        }
        impl $Op<&Integer> for Integer {
            type Output = Integer;
            #[inline]
            fn $op(self, other: &Integer) -> Integer {
                // Taking the left side by value lets the big integer reuse its buffer.
                #[inline(never)]
                fn big(a: dashu_int::IBig, b: &Integer) -> Integer {
                    Integer::from_big(a.$op(&*b.big()))
                }
                match self.0 {
                    Word(a) => (&Integer(Word(a))).$op(other),
                    Big(a) => big(a, other),
                }
            }
        }
        operator!(@forward $Op $op Integer);
        operator!(@forward $Op $op &Integer);
        impl<T> $Assign<T> for Integer
        where
            Integer: $Op<T, Output = Integer>,
        {
            #[inline]
            fn $assign(&mut self, other: T) {
                *self = std::mem::take(self).$op(other);
            }
        }
    };
    (@forward $Op:ident $op:ident $Left:ty) => {
        impl $Op<Integer> for $Left {
            type Output = Integer;
            #[inline]
            fn $op(self, other: Integer) -> Integer {
                self.$op(&other)
            }
        }
        impl $Op<i64> for $Left {
            type Output = Integer;
            #[inline]
            fn $op(self, other: i64) -> Integer {
                self.$op(&Integer(Word(other)))
            }
        }
    };
}
operator!(Add add AddAssign add_assign checked_add);
operator!(Sub sub SubAssign sub_assign checked_sub);
operator!(Mul mul MulAssign mul_assign checked_mul);
operator!(Div div DivAssign div_assign checked_div);
operator!(Rem rem RemAssign rem_assign checked_rem);

impl Neg for &Integer {
    type Output = Integer;
    #[inline]
    fn neg(self) -> Integer {
        &Integer::ZERO - self
    }
}

impl Neg for Integer {
    type Output = Integer;
    #[inline]
    fn neg(self) -> Integer {
        match self.0 {
            Word(_) => -&self,
            Big(x) => Integer::from_big(-x),
        }
    }
}

macro_rules! shifts {
    ($($Left:ty),*) => {$(
        impl Shl<usize> for $Left {
            type Output = Integer;
            #[inline]
            fn shl(self, bits: usize) -> Integer {
                match self.0 {
                    Word(x) if bits < 64 => Integer::from((x as i128) << bits),
                    _ => Integer::from_big(&*self.big() << bits),
                }
            }
        }
        impl Shr<usize> for $Left {
            type Output = Integer;
            /// Rounds down.
            #[inline]
            fn shr(self, bits: usize) -> Integer {
                match &self.0 {
                    Word(x) => Integer(Word(x >> bits.min(63))),
                    Big(x) => Integer::from_big(x >> bits),
                }
            }
        }
    )*};
}
shifts!(Integer, &Integer);

impl<T> Sum<T> for Integer
where
    Integer: Add<T, Output = Integer>,
{
    fn sum<I: Iterator<Item = T>>(terms: I) -> Integer {
        terms.fold(Integer::ZERO, |sum, term| sum + term)
    }
}

impl<T> Product<T> for Integer
where
    Integer: Mul<T, Output = Integer>,
{
    fn product<I: Iterator<Item = T>>(factors: I) -> Integer {
        factors.fold(Integer::ONE, |product, factor| product * factor)
    }
}
