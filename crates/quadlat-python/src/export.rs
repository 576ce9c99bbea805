//! The library's values as Python's: `int`, `Fraction`, lists, and the records of `quadlat._results`.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyDict, PyInt, PyList, PyTuple, PyType};
use quadlat::{Integer, Matrix, Place, Rational, Solution};

pub type Object<'py> = PyResult<Bound<'py, PyAny>>;

pub trait Export {
    fn export<'py>(&self, py: Python<'py>) -> Object<'py>;
}

/// Implements [`Export`] for each type by an expression.
macro_rules! exports {
    ($($type:ty: |$x:ident, $py:ident| $value:expr;)*) => {$(
        impl $crate::export::Export for $type {
            #[inline]
            fn export<'py>(&self, $py: Python<'py>) -> $crate::export::Object<'py> {
                let $x = self;
                $value
            }
        }
    )*};
}
pub(crate) use exports;

exports! {
    (): |_unit, py| Ok(py.None().into_bound(py));
    bool: |x, py| x.into_bound_py_any(py);
    i8: |x, py| x.into_bound_py_any(py);
    u8: |x, py| x.into_bound_py_any(py);
    u32: |x, py| x.into_bound_py_any(py);
    u64: |x, py| x.into_bound_py_any(py);
    usize: |x, py| x.into_bound_py_any(py);
    char: |x, py| x.into_bound_py_any(py);
    str: |x, py| x.into_bound_py_any(py);
    String: |x, py| x.into_bound_py_any(py);
    Integer: |x, py| x.to_i64().map_or_else(|| long_integer(x, py), |word| word.into_bound_py_any(py));
    Rational: |x, py| fraction(py)?.call1((x.numerator().export(py)?, x.denominator().export(py)?));
    Place: |place, py| if let Place::Prime(p) = place { p.export(py) } else { "real".export(py) };
}

fn long_integer<'py>(x: &Integer, py: Python<'py>) -> Object<'py> {
    py.get_type::<PyInt>().call_method("from_bytes", (PyBytes::new(py, &x.to_le_bytes()), "little"), Some(&signed(py)?))
}

/// The keyword argument of `int.from_bytes` and `int.to_bytes`.
pub fn signed(py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
    pyo3::types::IntoPyDict::into_py_dict([("signed", true)], py)
}

fn fraction(py: Python<'_>) -> PyResult<&Bound<'_, PyType>> {
    static FRACTION: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    FRACTION.import(py, "fractions", "Fraction")
}

/// Lets PyO3 fill a list straight from the items.
struct Item<'a, T: ?Sized>(&'a T);

impl<'py, T: Export + ?Sized> IntoPyObject<'py> for Item<'_, T> {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    #[inline]
    fn into_pyobject(self, py: Python<'py>) -> Object<'py> {
        self.0.export(py)
    }
}

impl<T: Export> Export for [T] {
    fn export<'py>(&self, py: Python<'py>) -> Object<'py> {
        PyList::new(py, self.iter().map(Item)).map(Bound::into_any)
    }
}

impl<T: Export> Export for Matrix<T> {
    fn export<'py>(&self, py: Python<'py>) -> Object<'py> {
        PyList::new(py, self.rows().map(Item)).map(Bound::into_any)
    }
}

impl<T: Export> Export for Vec<T> {
    fn export<'py>(&self, py: Python<'py>) -> Object<'py> {
        self[..].export(py)
    }
}

impl<T: Export, const N: usize> Export for [T; N] {
    fn export<'py>(&self, py: Python<'py>) -> Object<'py> {
        self[..].export(py)
    }
}

impl<T: Export + ?Sized> Export for &T {
    fn export<'py>(&self, py: Python<'py>) -> Object<'py> {
        (**self).export(py)
    }
}

impl<T: Export> Export for Option<T> {
    fn export<'py>(&self, py: Python<'py>) -> Object<'py> {
        self.as_ref().map_or_else(|| ().export(py), |x| x.export(py))
    }
}

impl<A: Export, B: Export> Export for (A, B) {
    fn export<'py>(&self, py: Python<'py>) -> Object<'py> {
        tuple(py, &[&self.0, &self.1]).map(Bound::into_any)
    }
}

impl<T: Export> Export for Solution<T> {
    fn export<'py>(&self, py: Python<'py>) -> Object<'py> {
        match self {
            Self::Found(x) => record(py, "Solution", &[x, &()]),
            Self::Obstructed(place) => record(py, "Solution", &[&(), place]),
        }
    }
}

pub fn tuple<'py>(py: Python<'py>, items: &[&dyn Export]) -> PyResult<Bound<'py, PyTuple>> {
    PyTuple::new(py, items.iter().map(|&item| Item(item)))
}

/// An instance of a class of `quadlat._results`.
pub fn record<'py>(py: Python<'py>, name: &str, fields: &[&dyn Export]) -> Object<'py> {
    static RESULTS: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    let results = RESULTS.get_or_try_init(py, || py.import("quadlat._results").map(Bound::unbind))?;
    results.bind(py).call_method1(name, tuple(py, fields)?)
}

/// Calls a function of `quadlat._foreign`, which speaks LaTeX, NumPy and Sage.
pub fn foreign<'py>(py: Python<'py>, name: &str, arguments: &[&dyn Export]) -> Object<'py> {
    py.import("quadlat._foreign")?.call_method1(name, tuple(py, arguments)?)
}

/// What `__reduce__` returns for an object that its class makes again from these arguments.
pub fn pickled<'py, T: pyo3::PyTypeInfo>(py: Python<'py>, arguments: &[&dyn Export]) -> Object<'py> {
    (py.get_type::<T>(), tuple(py, arguments)?).into_bound_py_any(py)
}
